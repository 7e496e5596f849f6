(** Cutting and joining the values of list types. *)

From Coq Require Import Lia.
From PQR Require Export Model.

Lemma list_of_length P n : forall v Q, list_of P n v Q -> length_of v = n.
Proof. induction n; simpl; [now intros v Q [-> _]|]. intros v Q (h & t & Q1 & Q2 & -> & _ & ? & _). simpl. eauto. Qed.

Lemma list_of_take_off P n k : forall v Q, list_of P (n + k) v Q ->
  exists first second Q1 Q2, take_off k v = Some (first, second) /\ Q = Q1 ++ Q2 /\
    list_of P n first Q1 /\ list_of (fun j => P (n + j)) k second Q2.
Proof.
  induction k as [|k IH]; intros v Q.
  - rewrite Nat.add_0_r. exists v, VNil, Q, []. now rewrite app_nil_r.
  - rewrite Nat.add_succ_r. intros (h & t & Q1 & Q2 & -> & -> & tail & ?).
    destruct (IH _ _ tail) as (first & second & Q3 & Q4 & cut & -> & ? & ?).
    exists first, (VCons h second), Q3, (Q4 ++ Q2). simpl. rewrite cut, app_assoc. repeat split; eauto 8.
Qed.

Lemma list_of_join P n first Q1 k : list_of P n first Q1 -> forall second Q2,
  list_of (fun j => P (n + j)) k second Q2 -> exists v, join first second = Some v /\ list_of P (n + k) v (Q1 ++ Q2).
Proof.
  intros ?. induction k as [|k IH]; intros second Q2.
  - intros [-> ->]. exists first. now rewrite Nat.add_0_r, app_nil_r.
  - intros (h & t & Q3 & Q4 & -> & -> & tail & ?). destruct (IH _ _ tail) as (v & joined & ?).
    exists (VCons h v). rewrite Nat.add_succ_r, app_assoc. simpl. rewrite joined. eauto 9.
Qed.
