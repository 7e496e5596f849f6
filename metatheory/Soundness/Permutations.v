(** Deciding that two concatenations of the same wires are permutations, by counting. *)

From Coq Require Import Lia.
From PQR Require Export Model.

Definition held_wire_dec (a b : wire * nat) : {a = b} + {a <> b}.
Proof. repeat decide equality. Qed.

Ltac rearrange :=
  apply (Permutation_count_occ held_wire_dec);
  let w := fresh "w" in
  intros w;
  repeat match goal with
  | H : Permutation _ _ |- _ => generalize (proj1 (Permutation_count_occ held_wire_dec _ _) H w); clear H
  end;
  rewrite ?count_occ_app; cbn [count_occ]; lia.
