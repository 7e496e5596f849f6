(** Whatever the checker concludes is sound, if its goals are true. *)

From PQR Require Export Soundness.Extensions.

Theorem steps_are_sound v m library premises rule :
  Forall (has_its_type m) library -> step v m library premises rule ->
  Forall holds_only_parameters premises -> Forall (sound m) premises -> concludes_soundly m rule.
Proof.
  destruct 2; intros; each_premise;
    auto using unit_rule_sound, var_rule_sound, abs_rule_sound, app_rule_sound, lift_rule_sound, force_rule_sound,
      apply_rule_sound, box_rule_sound, nil_rule_sound, cons_rule_sound, fold_rule_sound, dest_rule_sound,
      pair_rule_sound, return_rule_sound, let_rule_sound, vsub_rule_sound, csub_rule_sound, forall_rule_sound,
      at_rule_sound, rec_rule_sound, if_rule_sound, test_rule_sound, split_rule_sound, append_rule_sound,
      uncons_rule_sound, drop_rule_sound, assume_rule_sound, gate_rule_sound, declared_rule_sound, when_rule_sound,
      inverse_rule_sound, number_rule_sound, arithmetic_rule_sound, units_rule_sound, cite_rule_sound.
Qed.

Theorem derivations_are_sound v m library d j goals :
  Forall (has_its_type m) library -> check_derivation v m library d = Ok (j, goals) -> Forall is_true goals ->
  sound m j.
Proof.
  intros cited ok true.
  apply (checked_induction v m library (fun j => holds_only_parameters j /\ sound m j)) in ok; [now apply ok|].
  intros premises rule j' is_step all concluded ?. apply Forall_and_inv in all as [? ?].
  split; [eapply steps_keep_parameters|eapply steps_are_sound]; eassumption.
Qed.
