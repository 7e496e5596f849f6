(** The main theorems. The build fails unless each rests on no axiom. *)

From PQR Require Export Soundness.Theorems Circuits.Meaning.

(** The theorems of a certificate under one metric, each of which may cite those before it. *)
Fixpoint check_theorems v m (library : list cited) (claims : list (derivation * index)) :
  checked (list (cited * index)) :=
  match claims with
  | [] => Ok ([], [])
  | (d, bound) :: later =>
      with_premise (check_theorem v m library d bound) (fun theorem =>
      with_premise (check_theorems v m (library ++ [theorem]) later) (fun theorems =>
      Ok ((theorem, bound) :: theorems, [])))
  end.

(** Total correctness, under every metric. [statement] unfolds to [whole_call], for all the sizes that
    meet the theorem's limits and preconditions. The goals include those of [!::]. *)
Theorem total_correctness v m claims theorems goals :
  check_theorems v m [] claims = Ok (theorems, goals) -> Forall is_true goals ->
  Forall (fun '(theorem, bound) => statement m theorem bound /\ (m = Reversibility -> inverses_exist theorem)) theorems.
Proof.
  generalize (Forall_nil (has_its_type m)). generalize (@nil cited) at 1 2. intros library.
  revert library theorems goals.
  induction claims as [|[d bound] later IH]; cbn [check_theorems]; intros library theorems goals earlier.
  - now intros [= <- _].
  - revert theorems goals. eapply ensures_with_premise.
    + intros theorem goals ok true. exact (checked_theorem_is_correct _ _ _ _ _ _ _ ok earlier true).
    + intros theorem (typed & correct). eapply ensures_with_premise.
      * intros theorems goals. apply IH, Forall_app. auto.
      * intros theorems ? ? ? [= <- _] _. now constructor.
Qed.

Print Assumptions total_correctness.

(** One theorem at a time, as an exported certificate uses it. *)
Print Assumptions accepted_is_correct.

(** The definitions of the model are what their names say. *)
Print Assumptions width_is_peak.
Print Assumptions depth_is_heaviest_path.
Print Assumptions reversibility_within_one.
Print Assumptions circuits_of_a_type.
Print Assumptions whole_call_on_fresh_wires.
