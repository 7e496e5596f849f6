(** Circuits that use each wire once: reordering their ends, and putting one after another. *)

From Coq Require Export Lia.
From PQR Require Export Model.

Lemma same_wire_spec x y : reflect (x = y) (same_wire x y).
Proof.
  destruct x as [a k], y as [b k']. unfold same_wire. simpl.
  destruct (N.eqb_spec a b), k, k'; constructor; congruence.
Qed.

Lemma among_spec w ws : reflect (In w ws) (existsb (same_wire w) ws).
Proof.
  apply iff_reflect. rewrite existsb_exists. split.
  - exists w. now destruct (same_wire_spec w w).
  - intros (x & inside & same). now destruct (same_wire_spec w x) as [->|].
Qed.

Lemma distinct_app {A} (a b : list A) : NoDup (a ++ b) <-> NoDup a /\ NoDup b /\ forall x, In x a -> ~ In x b.
Proof.
  induction a as [|y a IH]; simpl; [intuition constructor|].
  rewrite !NoDup_cons_iff, IH, in_app_iff. intuition (subst; eauto).
Qed.

Lemma typed_inputs_distinct inputs C outputs : typed inputs C outputs -> NoDup inputs.
Proof. now destruct 1. Qed.

Lemma typed_outputs_distinct inputs C outputs : typed inputs C outputs -> NoDup outputs.
Proof. induction 1; eauto using Permutation_NoDup. Qed.

Lemma typed_perm_inputs inputs inputs' C outputs :
  Permutation inputs inputs' -> typed inputs C outputs -> typed inputs' C outputs.
Proof. intros P H. destruct H; econstructor; eauto using Permutation_NoDup; now rewrite <- P. Qed.

Lemma typed_perm_outputs inputs C outputs outputs' :
  Permutation outputs outputs' -> typed inputs C outputs -> typed inputs C outputs'.
Proof. intros P H. induction H; econstructor; eauto using perm_trans. Qed.

Lemma typed_app inputs C middle D outputs :
  typed inputs C middle -> typed middle D outputs -> typed inputs (C ++ D) outputs.
Proof. induction 1; intros; simpl; eauto using typed_seq, typed_perm_inputs, Permutation_sym. Qed.
