(** A value of a parameter type has only parameters in its context. So [fold] need not ask that of its step,
    which holds no wire even where the list is empty and no size meets the step's scope. *)

From PQR Require Export Soundness.Steps Soundness.Judgments.

Definition holds_only_parameters (j : judgment) : Prop :=
  forall A, value_type j = Ok A -> is_parameter A = true -> only_parameters (context_of j) = true.

Lemma insert_parameters x A G : forall G',
  insert x A G = Ok G' -> is_parameter A = true -> only_parameters G = true -> only_parameters G' = true.
Proof.
  induction G as [|[y B] G IH]; cbn [insert]; intros G' ok parameter all; follow ok; simpl in *;
    split_conjunctions; rewrite ?andb_true_iff; auto.
Qed.

Lemma union_parameters G1 G2 : forall G,
  union G1 G2 = Ok G -> only_parameters G1 = true -> only_parameters G2 = true -> only_parameters G = true.
Proof.
  induction G1 as [|[x A] G1 IH]; cbn [union]; intros G ok first second; follow ok; simpl in *; split_conjunctions;
    eauto using insert_parameters.
Qed.

Lemma union_of_parameters parts : Forall holds_only_parameters parts -> forall types G,
  check_each value_type parts = Ok types -> union_of (map context_of parts) = Ok G ->
  forallb is_parameter types = true -> only_parameters G = true.
Proof.
  induction 1; cbn [check_each map union_of]; intros types G typed joined all; follow typed; follow joined; auto.
  simpl in all. split_conjunctions. eapply union_parameters; eauto.
Qed.

Lemma nat_values angle : forall units, check_each nat_value angle = Ok units ->
  check_each value_type angle = Ok (map (fun _ => TNat) angle).
Proof.
  induction angle; cbn [check_each map]; intros units ok; follow ok; [reflexivity|].
  side_conditions. now erewrite checked, IHangle.
Qed.

Ltac each_premise := repeat match goal with H : Forall _ (_ :: _) |- _ => apply Forall_cons_iff in H as [? ?] end.

Theorem steps_keep_parameters v m library premises rule j :
  step v m library premises rule -> Forall holds_only_parameters premises -> rule = Ok j -> holds_only_parameters j.
Proof.
  intros is_step all ok A is_value parameter.
  destruct is_step; each_premise;
    unfold rule_unit, rule_var, rule_abs, rule_app, rule_lift, rule_force, rule_apply, rule_box, rule_nil, rule_cons,
      rule_fold, rule_dest, rule_pair, rule_return, rule_let, rule_csub, rule_forall, rule_at, rule_rec, rule_if,
      rule_test, rule_split, rule_append, rule_uncons, rule_drop, rule_assume, rule_gate, rule_declared, rule_when,
      rule_inverse, rule_number, rule_arithmetic, rule_units, rule_cite, take_apart in ok;
    follow ok; try discriminate is_value; try reflexivity;
    try match goal with H : rule_vsub _ _ = Ok _ |- _ => unfold rule_vsub in H; follow H; try discriminate is_value end;
    injection is_value as <-; try discriminate parameter; side_conditions; subst;
    cbn [value_judgment context_of is_parameter abstracted forallb] in *; unfold shifted, instantiate_type in *;
    rewrite ?is_parameter_substitute in *; split_conjunctions;
    try solve [assumption | eauto using union_parameters].
  - (* var *) simpl. now rewrite parameter.
  - (* cons *) eapply union_parameters; eauto. eapply H; [eassumption|]. now rewrite is_parameter_substitute.
  - (* pair *) eapply union_of_parameters; eassumption.
  - (* vsub *) eapply H; [eassumption|]. erewrite subtype_keeps_parameter; eassumption.
  - (* forall *) destruct (is_parameter (type_of j0)); [assumption|discriminate].
  - (* append *) eapply union_parameters; eauto. eapply H0; [eassumption|]. simpl. now rewrite is_parameter_substitute.
  - (* assume *) eapply H; [eassumption|]. erewrite subtype_keeps_parameter; eassumption.
  - (* gate *) eapply union_of_parameters; eauto using nat_values.
    apply forallb_forall. now intros ? (? & <- & _)%in_map_iff.
Qed.
