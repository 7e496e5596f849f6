(** Each rule that the paper lacks is sound. *)

From PQR Require Export Checker.Theorems Soundness.Rules Soundness.Lists.

Lemma without_condition_ok s inner condition :
  without_condition s = (inner, condition) -> s = perhaps_given inner condition.
Proof. destruct s; now intros [= <- <-]. Qed.

(** The premise of [forall] or [rec], at a size that the type of the conclusion allows. *)
Lemma meets_binder s x limit condition sizes n : meets s sizes ->
  (forall i, limit = Some i -> n < meaning sizes [] i) ->
  (forall c, condition = Some c -> meaning (sizes ++ [n]) [] c <> 0) ->
  meets (perhaps_given (Extend s x limit) condition) (sizes ++ [n]).
Proof. intros. apply meets_perhaps_given; [now constructor|assumption]. Qed.

(** What it takes to have the type of an abstraction, also where a later size is in scope, as in the body of [rec]. *)
Lemma realizes_abstracted m sizes current x implicit limit captured e A condition v Q :
  (forall l, l <> length sizes -> nth l current 0 = nth l sizes 0) ->
  (if is_parameter A then Q = [] else count m Q = meaning current [] captured) ->
  (forall n, (forall i, limit = Some i -> n < meaning current [] i) ->
     (forall c, condition = Some c -> meaning (sizes ++ [n]) [] c <> 0) ->
     computes m (Use v (AtSize n)) Q (meaning (sizes ++ [n]) [] e) (realizes m (denote (sizes ++ [n]) [] A))) ->
  realizes m (denote current [] (abstracted (length sizes) x implicit limit captured e A condition)) v Q.
Proof.
  intros agree wires body. cbn [abstracted denote realizes]. rewrite is_parameter_substitute.
  split; [now destruct (is_parameter A)|]. intros n allowed. apply allows_iff in allowed as [within provided].
  assert (S : sends (abstraction (length sizes)) current [n] (sizes ++ [n]) []).
  { split; intros l; simpl; [rewrite nth_snoc; destruct (Nat.eqb_spec l (length sizes)); simpl|destruct l]; auto. }
  rewrite (meaning_substitute _ _ _ _ _ _ S). eapply computes_consequence; [apply body|reflexivity|].
  - assumption.
  - intros c ->. rewrite <- (meaning_substitute _ _ _ _ _ _ S). now apply provided.
  - intros w L. now apply realizes_substitute.
Qed.

Lemma is_empty_sound m s sizes A : meets s sizes -> forall goals v Q,
  is_empty s A = Ok goals -> Forall is_true goals -> realizes m (denote sizes [] A) v Q -> Q = [].
Proof.
  intros met. induction A using type_expr_nested_ind; intros goals v Q ok true R;
    match type of ok with is_empty _ ?A = _ => destruct (is_parameter A) eqn:parameter end;
    try solve [eapply realizes_parameter; eassumption]; cbn [is_empty] in ok; rewrite ?parameter in ok;
    try discriminate; clear parameter; follow ok.
  - revert a v Q checked true R. induction H; cbn [check_each]; intros goals v Q ok true R; follow ok; [apply R|].
    destruct R as (first & rest & Q1 & Q2 & _ & -> & ? & ?). cbn [concat] in true. split_goals.
    replace Q1 with no_wires by (symmetry; eauto). eapply IHForall; eauto.
  - cbn [denote realizes] in R. rewrite (equal_true met true) in R. apply R.
Qed.

Lemma one_gate_value env sizes V v :
  is_one_gate V = true -> value_of env sizes V = Some v -> exists a op b, v = VCircuit a [op] b.
Proof.
  destruct V; try discriminate; intros _; cbn [value_of]; unfold one_gate, under_a_bit;
    repeat match goal with |- context [match ?a with _ => _ end] => destruct a end; intros [= <-]; eauto.
Qed.

Lemma numbers_of m sizes env (angle : list judgment) : forall vs L,
  all_some (map (value_of env sizes) (map term_of angle)) = Some vs ->
  realizes m (denote sizes [] (TTensor (map (fun _ => TNat) angle))) (tuple vs) L ->
  L = [] /\ exists ns, all_some (map (fun V => number_in (value_of env sizes V)) (map term_of angle)) = Some ns.
Proof.
  induction angle as [|j angle IH]; cbn [map all_some]; intros vs L evaluates R; [split; [apply R|eauto]|].
  destruct (value_of env sizes (term_of j)); [|discriminate].
  destruct (all_some (map (value_of env sizes) _)); [|discriminate]. injection evaluates as <-.
  destruct R as (a & b & Q1 & Q2 & [= <- <-] & -> & [[n ->] ->] & rest).
  destruct (IH _ _ eq_refl rest) as [-> [ns ->]]. simpl. eauto.
Qed.

Section Extensions.
  Variables (version : version) (m : metric).
  Notation sound := (sound m).
  Notation concludes_soundly := (concludes_soundly m).

  Lemma forall_rule_sound body implicit : sound body -> concludes_soundly (rule_forall version m body implicit).
  Proof.
    intros body_sound. begin rule_forall. apply without_condition_ok in checked. subst.
    rewrite (meets_levels _ _ met) in *. is_value (VIndexAbs env sizes (term_of body)) Q.
    apply realizes_abstracted; auto.
    - destruct (is_parameter _);
        [eapply supplies_parameters; eassumption|symmetry; apply (meaning_wires_of _ supplied)].
    - intros n within provided.
      eapply computes_by; [eapply (sound_computation body_sound)|intros ? ? ? ?; apply runs_index_abs];
        eauto using supplies_next_size. rewrite checked. now apply meets_binder.
  Qed.

  Lemma at_rule_sound function i : sound function -> concludes_soundly (rule_at function i).
  Proof.
    intros ?. begin rule_at. split_goals. value_of_premise function supplied as f L typed.
    eapply computes_rearranged; [eassumption|]. unfold has_effect. rewrite meaning_instantiate.
    eapply computes_by; [|intros; econstructor; eassumption].
    eapply computes_consequence; [apply typed, allows_iff; split|reflexivity|intros v K; apply realizes_instantiate].
    - intros n ->. enough (meaning sizes [] (plus i ONE) <= meaning sizes [] n) by (autorewrite with meaning in *; lia).
      now apply (at_most_true met).
    - intros c ->. rewrite <- meaning_instantiate. now apply (holds_true met).
  Qed.

  Lemma rec_rule_sound f body : sound body -> concludes_soundly (rule_rec f body).
  Proof.
    intros body_sound. begin rule_rec. apply without_condition_ok in checked. subst.
    rewrite (meets_levels _ _ met) in *. assert (Q = []) as -> by (eapply supplies_parameters; eassumption).
    set (itself := VRec env sizes f (term_of body)).
    set (unfolded := VIndexAbs ((f, itself) :: env) sizes (term_of body)).
    assert (forcing : forall A, realizes m A unfolded [] -> realizes m (Bang 0 A) itself []).
    { split; [reflexivity|]. apply (computes_at_once m _ unfolded []); [constructor|assumption]. }
    is_value itself no_wires. apply forcing, realizes_abstracted; [reflexivity|now destruct (is_parameter _)|].
    intros n. induction n as [n smaller] using lt_wf_ind. intros within provided.
    eapply computes_by; [eapply (sound_computation body_sound); [eassumption|..]|intros ? ? ? ?; apply runs_index_abs].
    { rewrite checked. now apply meets_binder. }
    eapply (supplies_bind (L := []) (Q := [])); [eassumption| |now apply supplies_next_size].
    apply forcing, realizes_abstracted; [|now destruct (is_parameter _)|].
    - apply same_but_for_the_next.
    - intros k below ?. specialize (below _ eq_refl). cbn [meaning] in below. rewrite nth_middle in below.
      apply smaller; auto. intros i limited. specialize (within _ limited). lia.
  Qed.

  Lemma if_rule_sound yes no : sound yes -> sound no -> concludes_soundly (rule_if yes no).
  Proof.
    intros yes_sound no_sound. begin rule_if.
    match goal with H : branches _ _ = Ok _ |- _ => unfold branches in H; follow H;
      destruct (supplies_either H supplied) end.
    side_conditions. eapply computes_by; [|intros n C v n' run; apply runs_branch, run]. rewrite meaning_conditional.
    destruct (Nat.eqb_spec (meaning sizes [] condition) 0).
    - replace (type_of yes) with (type_of no). eapply (sound_computation no_sound); eauto.
      rewrite checked0. constructor; [assumption|rewrite meaning_negation; lia].
    - eapply (sound_computation yes_sound); eauto. rewrite checked. now constructor.
  Qed.

  Lemma test_rule_sound number yes no :
    sound number -> sound yes -> sound no -> concludes_soundly (rule_test number yes no).
  Proof.
    intros ? yes_sound no_sound. begin rule_test. share supplied as Q1 Q2 first second.
    match goal with H : branches _ _ = Ok _ |- _ => unfold branches in H; follow H;
      destruct (supplies_either H second) end.
    side_conditions. value_of_premise number first as v L typed. destruct typed as [[k ->] ->].
    apply computes_rearranged with Q2; [rearrange|].
    eapply computes_by; [|intros n C v n' run; eapply runs_test; [eassumption|exact run]]. rewrite meaning_maximum.
    destruct (k =? 0).
    - replace (type_of yes) with (type_of no). eapply computes_within; [|apply Nat.le_max_r].
      eapply (sound_computation no_sound); eauto; same_scopes.
    - eapply computes_within; [|apply Nat.le_max_l]. eapply (sound_computation yes_sound); eauto; same_scopes.
  Qed.

  Lemma split_rule_sound position whole : sound whole -> concludes_soundly (rule_split position whole).
  Proof.
    intros ?. begin rule_split. pose proof (at_most_true met true_goals) as goals.
    value_of_premise whole supplied as v L typed. cbn [denote realizes] in typed.
    pose proof (list_of_length _ _ _ _ typed) as size.
    rewrite <- (Nat.sub_add _ _ goals), Nat.add_comm in typed.
    apply list_of_take_off in typed as (first & second & Q1 & Q2 & cut & -> & ? & rest).
    is_value (tuple [first; second]) (Q1 ++ Q2).
    - now rewrite size, (proj2 (Nat.ltb_ge _ _) goals), cut.
    - apply realizes_two; [assumption|]. cbn [denote realizes]. rewrite meaning_minus. revert rest.
      apply list_of_consequence. intros k w K _. apply realizes_shifted.
  Qed.

  Lemma append_rule_sound first second : sound first -> sound second -> concludes_soundly (rule_append first second).
  Proof.
    intros ? ?. begin rule_append. subst. share supplied as Q1 Q2 one other.
    value_of_premise first one as v L start. value_of_premise second other as w K rest.
    cbn [denote realizes] in start, rest.
    edestruct list_of_join with (1 := start) as (joined & ? & typed).
    { eapply list_of_consequence; [|exact rest]. intros k ? ? _. apply realizes_shifted. }
    is_value joined (L ++ K); [assumption|]. cbn [denote realizes]. now rewrite meaning_plus.
  Qed.

  Lemma uncons_rule_sound names whole body :
    sound whole -> sound body -> concludes_soundly (rule_uncons names whole body).
  Proof.
    intros ? ? j ok. unfold rule_uncons in ok. follow ok. side_conditions. revert j ok. apply take_apart_sound; auto.
    intros sizes env Q goals met supplied. apply (at_most_true met) in goals. rewrite meaning_one in goals.
    value_of_premise whole supplied as v L typed. cbn [denote realizes] in typed.
    rewrite <- (Nat.sub_add _ _ goals), Nat.add_1_r in typed.
    destruct typed as (head & tail & Q1 & Q2 & -> & -> & ? & ?).
    exists (tuple [tail; head]), (Q1 ++ Q2). split; [|split; [assumption|]].
    - apply realizes_two; [cbn [denote realizes]|apply realizes_instantiate]; now rewrite meaning_minus.
    - intros [|? [|? [|]]] n C r n' [= <- <-] _ run. econstructor; eassumption.
  Qed.

  Lemma drop_rule_sound dropped body : sound dropped -> sound body -> concludes_soundly (rule_drop dropped body).
  Proof.
    intros ? ? j ok. unfold rule_drop in ok. follow ok. revert j ok. apply take_apart_sound; auto.
    intros sizes env Q goals met supplied. value_of_premise dropped supplied as v L typed.
    assert (L = []) as -> by (eapply is_empty_sound; eassumption).
    exists VUnit, []. repeat split; auto. intros; econstructor; eassumption.
  Qed.

  Lemma assume_rule_sound premise B : sound premise -> concludes_soundly (rule_assume premise B).
  Proof.
    intros premise_sound j ok goals. unfold rule_assume in ok. follow ok.
    pose proof (vsub_rule_sound m _ _ premise_sound _ checked goals) as subsumed.
    unfold rule_vsub in checked. follow checked. exact subsumed.
  Qed.

  Lemma gate_rule_sound s name size depths angle :
    Forall sound angle -> concludes_soundly (rule_gate m s name size depths angle).
  Proof.
    intros all. begin rule_gate.
    edestruct (several_values (env := env) angle all met) as (vs & L & evaluates & typed & ?); eauto using nat_values.
    destruct (numbers_of _ _ _ _ _ _ evaluates typed) as [-> [ns numbers]].
    eexists _, []. cbn [value_of]. rewrite checked0, numbers. split; [reflexivity|split; [|assumption]].
    apply gate_sound; [assumption|now apply Nat.eqb_eq].
  Qed.

  Lemma declared_rule_sound s name T d : concludes_soundly (rule_declared m s name T d).
  Proof.
    begin rule_declared. simpl in supplied. subst.
    eexists _, []. split; [reflexivity|split; [now apply declared_sound|reflexivity]].
  Qed.

  Lemma when_rule_sound gate d : sound gate -> concludes_soundly (rule_when m gate d).
  Proof.
    intros ?. begin rule_when. value_of_premise gate supplied as v L typed.
    destruct (one_gate_value _ _ _ _ checked0 evaluates) as (inputs & op & outputs & ->).
    pose proof (proj1 typed) as ->.
    is_value (under_a_bit inputs op outputs) no_wires. eapply when_sound; [..|exact typed]; assumption.
  Qed.

  Lemma inverse_rule_sound forwards d : sound forwards -> concludes_soundly (rule_inverse m forwards d).
  Proof.
    intros ?. begin rule_inverse. value_of_premise forwards supplied as v L typed.
    pose proof typed as (-> & inputs & C & outputs & -> & _).
    is_value (VCircuit outputs (inverse_of C) inputs) no_wires. eapply inverse_sound; [..|exact typed]; assumption.
  Qed.

  Lemma number_rule_sound s i : concludes_soundly (rule_number s i).
  Proof.
    begin rule_number. simpl in supplied. is_value (VNat (meaning sizes [] i)) no_wires. simpl. eauto.
  Qed.

  Lemma arithmetic_rule_sound o first second :
    sound first -> sound second -> concludes_soundly (rule_arithmetic o first second).
  Proof.
    intros ? ?. begin rule_arithmetic. share supplied as Q1 Q2 one other.
    value_of_premise first one as v L typed. destruct typed as [[x ->] ->].
    value_of_premise second other as w K typed. destruct typed as [[y ->] ->].
    is_value (VNat (operator o x y)) no_wires. simpl. eauto.
  Qed.

  Lemma units_rule_sound s n : concludes_soundly (rule_units s n).
  Proof.
    begin rule_units. simpl in supplied. is_value (cells (meaning sizes [] n) (fun _ => VUnit)) no_wires.
    simpl. induction (meaning sizes [] n); simpl; [auto|]. eexists VUnit, _, [], []. eauto.
  Qed.

  Lemma cite_rule_sound library s position :
    Forall (has_its_type m) library -> concludes_soundly (rule_cite library s position).
  Proof.
    intros all. begin rule_cite. simpl in supplied.
    destruct (proj1 (Forall_forall _ _) all _ (nth_error_In _ _ checked)) as (v & ? & typed). is_value v no_wires.
    revert typed. apply alike_realizes. now apply (denote_type_in (meets_empty "")).
  Qed.
End Extensions.
