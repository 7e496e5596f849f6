(** What each proof of an exported folder applies: one computation, and what it cites and needs, with their proofs. *)

From PQR Require Export Readable Soundness.Theorems.

Record is_correct (m : metric) (theorem : cited) (bound : index) : Prop :=
  { may_be_cited : has_its_type m theorem;
    is_within_bound : statement m theorem bound;
    has_inverses : m = Reversibility -> inverses_exist theorem }.
Arguments may_be_cited {m theorem bound}.
Arguments is_within_bound {m theorem bound}.
Arguments has_inverses {m theorem bound}.

Local Lemma each_has_its_proof {A} (P : A -> Prop) (l : list (sig P)) : Forall P (map (@proj1_sig _ _) l).
Proof. induction l as [|[]]; constructor; auto. Qed.

Lemma by_computation v m d bound theorem (library : list (sig (has_its_type m))) (proved : list (sig is_true)) :
  accepted v m (map (@proj1_sig _ _) library) d bound (map (@proj1_sig _ _) proved) = Ok theorem ->
  is_correct m theorem bound.
Proof.
  intros H. apply accepted_is_correct in H as (? & ? & ?); auto using each_has_its_proof. now constructor.
Qed.
