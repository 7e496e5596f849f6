(** Each rule of the paper is sound. *)

From PQR Require Export Circuits.Rules Soundness.Judgments Soundness.Fold Soundness.Parameters.

Lemma meaning_sequence m sizes i j :
  meaning sizes [] (sequence m i j) = composed m (meaning sizes [] i) (meaning sizes [] j).
Proof. unfold sequence, composed. destruct (adds_up m); now autorewrite with meaning. Qed.

Lemma meaning_repeated m sizes n body :
  meaning sizes [] (repeated m n body) = in_sequence m (meaning sizes [] n) (fun k => meaning sizes [k] body).
Proof. unfold repeated, in_sequence. rewrite meaning_over. now destruct (adds_up m). Qed.

Lemma realizes_two m sizes A B a b Q L :
  realizes m (denote sizes [] A) a Q -> realizes m (denote sizes [] B) b L ->
  realizes m (denote sizes [] (TTensor [A; B])) (tuple [a; b]) (Q ++ L).
Proof.
  intros. exists a, (tuple [b]), Q, L. repeat split; auto. exists b, VUnit, L, []. now rewrite app_nil_r.
Qed.

(** Values side by side, as in a tuple or the angle of a gate. *)
Lemma several_values {m s sizes env} parts : Forall (sound m) parts -> meets s sizes ->
  forall types units G Q, check_each value_type parts = Ok types -> check_each (is_under s) parts = Ok units ->
  union_of (map context_of parts) = Ok G -> supplies m sizes env G Q ->
  exists vs L, all_some (map (value_of env sizes) (map term_of parts)) = Some vs /\
    realizes m (denote sizes [] (TTensor types)) (tuple vs) L /\ Permutation Q L.
Proof.
  intros all met. induction all as [|j parts ? _ IH]; cbn [check_each map union_of all_some];
    intros types units G Q typed scoped joined supplied; follow typed; follow scoped; follow joined.
  - exists [], []. simpl in *. now subst.
  - side_conditions. share supplied as Q1 Q2 first second. value_of_premise j first as v L R.
    destruct (IH _ _ _ _ eq_refl eq_refl eq_refl second) as (vs & K & rest & ? & ?).
    exists (v :: vs), (L ++ K). rewrite evaluates, rest. split; [reflexivity|split; [|rearrange]].
    now exists v, (tuple vs), L, K.
Qed.

Section Rules.
  Variables (version : version) (m : metric).
  Notation sound := (sound m).
  Notation concludes_soundly := (concludes_soundly m).

  Lemma unit_rule_sound s : concludes_soundly (rule_unit s).
  Proof. begin rule_unit. simpl in supplied. now is_value VUnit no_wires. Qed.

  Lemma var_rule_sound s x A : concludes_soundly (rule_var s x A).
  Proof.
    begin rule_var. destruct supplied as (v & L & ? & ? & ? & -> & ?). now is_value v L.
  Qed.

  Lemma abs_rule_sound x A body : sound body -> concludes_soundly (rule_abs version m x A body).
  Proof.
    intros body_sound. begin rule_abs. is_value (VAbs env sizes x (term_of body)) Q.
    split; [symmetry; now apply (meaning_wires_of _ supplied)|]. intros w L argument.
    apply computes_rearranged with (L ++ Q); [rearrange|].
    eapply computes_by; [eapply (sound_computation body_sound); eauto using supplies_bind|now constructor].
  Qed.

  Lemma app_rule_sound function argument :
    sound function -> sound argument -> concludes_soundly (rule_app function argument).
  Proof.
    intros ? ?. begin rule_app. subst. share supplied as Q1 Q2 first second.
    value_of_premise function second as f L typed. value_of_premise argument first as w K fits.
    apply computes_rearranged with (L ++ K); [rearrange|].
    eapply computes_by; [apply typed, fits|intros; econstructor; eassumption].
  Qed.

  Lemma lift_rule_sound body : sound body -> concludes_soundly (rule_lift body).
  Proof.
    intros body_sound. begin rule_lift. pose proof (supplies_parameters checked supplied) as ->.
    is_value (VLift env sizes (term_of body)) no_wires. split; [reflexivity|].
    eapply computes_by; [eapply (sound_computation body_sound); eauto|now constructor].
  Qed.

  Lemma force_rule_sound lifted : sound lifted -> concludes_soundly (rule_force lifted).
  Proof.
    intros ?. begin rule_force. value_of_premise lifted supplied as f L typed.
    destruct typed as [-> forcing]. eapply computes_rearranged; [eassumption|].
    eapply computes_by; [exact forcing|intros; econstructor; eassumption].
  Qed.

  Lemma apply_rule_sound circuit bundle :
    sound circuit -> sound bundle -> concludes_soundly (rule_apply circuit bundle).
  Proof.
    intros ? ?. begin rule_apply. subst. share supplied as Q1 Q2 first second.
    value_of_premise circuit first as c L typed. value_of_premise bundle second as w K fits.
    pose proof (proj1 typed) as ->. apply computes_rearranged with K; [rearrange|].
    eapply computes_by; [eapply apply_sound; [..|exact typed|exact fits]; assumption|intros; econstructor; eassumption].
  Qed.

  Lemma box_rule_sound lifted : sound lifted -> concludes_soundly (rule_box lifted).
  Proof.
    intros ?. begin rule_box. split_conjunctions. value_of_premise lifted supplied as f L typed.
    pose proof (proj1 typed) as ->. eapply computes_rearranged; [eassumption|].
    edestruct (box_sound m sizes) as (inputs & k & D & outputs & k' & ? & ? & boxed);
      [..|intros w K; exact (computes_lifted_call m _ _ _ _ _ _ w K typed)|]; auto.
    apply (computes_at_once m) with (2 := boxed). intros. econstructor; eassumption.
  Qed.

  Lemma nil_rule_sound s A : concludes_soundly (rule_nil s A).
  Proof.
    begin rule_nil. destruct A; try discriminate. apply is_literal_eq in checked as ->.
    simpl in supplied. now is_value VNil no_wires.
  Qed.

  Lemma cons_rule_sound head tail : sound head -> sound tail -> concludes_soundly (rule_cons head tail).
  Proof.
    intros ? ?. begin rule_cons. subst. share supplied as Q1 Q2 first second.
    value_of_premise head first as h L element. value_of_premise tail second as rest K typed.
    is_value (VCons h rest) (K ++ L).
    apply realizes_instantiate in element. cbn [denote realizes]. rewrite meaning_plus, Nat.add_1_r.
    now exists h, rest, K, L.
  Qed.

  Lemma fold_rule_sound step initial list_type :
    holds_only_parameters step -> sound step -> sound initial ->
    concludes_soundly (rule_fold version m step initial list_type).
  Proof.
    intros parameters step_sound ?. intros j ok _. unfold rule_fold in ok.
    destruct list_type as [| | | | | |n A| |]; try solve [follow ok].
    destruct (lifted_function step) as [[[domain codomain] e]|] eqn:function; [|discriminate].
    destruct domain as [| | | |[|B [|element []]]| | | |]; follow ok. side_conditions. subst.
    intros sizes env Q met supplied. cbn [value_judgment scope_of context_of term_of type_of effect_of] in *.
    rewrite (meets_levels _ _ met) in *. share supplied as Q1 Q2 first second.
    value_of_premise initial second as w L start.
    match goal with H : type_in _ _ = true |- _ => pose proof (fun k => denote_type_in met _ [k] H) as list_alike end.
    assert (same_length : forall k, meaning (sizes ++ [k]) [] n = meaning sizes [] n)
      by (intros k; specialize (list_alike k); now inversion list_alike).
    assert (same_element : forall k p v K,
              realizes m (denote (sizes ++ [k]) [p] A) v K <-> realizes m (denote sizes [p] A) v K)
      by (intros k p v K; apply alike_realizes; specialize (list_alike k); now inversion list_alike).
    assert (accumulator_at : forall i v K,
              realizes m (denote sizes [] (substitute_type (replacing (length sizes) i) B)) v K <->
              realizes m (denote (sizes ++ [meaning sizes [] i]) [] B) v K)
      by (intros; now apply realizes_substitute, sends_replacing).
    assert (index_is : forall k, meaning (sizes ++ [k]) [] (Free (length sizes)) = k) by (intros; apply nth_middle).
    assert (Q1 = []) as -> by (eapply supplies_parameters; [eapply parameters; [eassumption|reflexivity]|exact first]).
    is_value (VFold env sizes (term_of step) 0 w) L. apply accumulator_at in start.
    assert (captured : meaning sizes [] (wires_of version m (context_of initial)) = count m L)
      by (rewrite (meaning_wires_of _ second); now apply count_perm).
    split; [now symmetry|]. intros cells K typed. cbn [denote realizes] in typed.
    set (waiting := TList (minus (minus n ONE) (Free (length sizes))) A).
    eapply computes_consequence with (P := realizes m (denote (sizes ++ [meaning sizes [] n]) [] B));
      [eapply fold_computes with (n := meaning sizes [] n) (done := 0) (5 := typed)
         (accumulator := fun i => realizes m (denote (sizes ++ [i]) [] B))
           (effect := fun i => meaning (sizes ++ [i]) [] e)
         (waiting := fun i => meaning (sizes ++ [i]) [] (count_of m waiting)); [| |reflexivity|exact start]| |].
    - intros i v K' elements. apply realizes_count with v. cbn [waiting denote realizes].
      rewrite !meaning_minus, same_length, index_is. revert elements. apply list_of_consequence.
      intros; now apply same_element.
    - intros i below. apply (supplies_next_size i) in first; [|assumption].
      assert (meets (scope_of step) (sizes ++ [i])).
      { match goal with H : scope_of step = _ |- _ => rewrite H end. constructor; congruence. }
      clear met. value_of_premise step first as f Qf lifted. exists f. split; [assumption|].
      intros w' L' head K' so_far next.
      eapply computes_consequence; [eapply (computes_lifted_call m _ _ _ _ _ _ _ _ lifted)|reflexivity|].
      + apply (realizes_two m (sizes ++ [i]) B); [exact so_far|]. apply realizes_instantiate, same_element.
        now rewrite !meaning_minus, same_length, index_is.
      + intros v K''. erewrite realizes_substitute by apply sends_replacing, same_but_for_the_next.
        now rewrite meaning_plus, index_is, Nat.add_1_r.
    - rewrite meaning_sequence, meaning_repeated, captured.
      erewrite (in_sequence_ext _ _ (fun k => meaning sizes [k] _))
        by (intros k _; rewrite (meaning_substitute _ _ _ _ _ _ (sends_abstraction sizes k)); apply meaning_plus).
      unfold composed. cbn [Nat.add waiting count_of]. destruct (adds_up m); lia.
    - intros v K'. apply accumulator_at.
  Qed.

  Lemma dest_rule_sound names whole body : sound whole -> sound body -> concludes_soundly (rule_dest names whole body).
  Proof.
    intros ? ? j ok. unfold rule_dest in ok. follow ok. revert j ok. apply take_apart_sound; auto.
    intros sizes env Q _ met supplied. value_of_premise whole supplied as v L typed. exists v, L. repeat split; auto.
    intros; subst; econstructor; eassumption.
  Qed.

  Lemma pair_rule_sound parts : Forall sound parts -> concludes_soundly (rule_pair parts).
  Proof.
    intros all j ok _. unfold rule_pair in ok. destruct parts as [|first [|second others]] eqn:whole; try discriminate.
    rewrite <- whole in *. clear whole. follow ok. intros sizes env Q met supplied.
    destruct (several_values parts all met _ _ _ _ checked checked1 checked0 supplied) as (vs & L & evaluates & ? & ?).
    exists (tuple vs), L. simpl. now rewrite evaluates.
  Qed.

  Lemma return_rule_sound returned : sound returned -> concludes_soundly (rule_return version m returned).
  Proof.
    intros ?. begin rule_return. value_of_premise returned supplied as v L typed.
    unfold has_effect. erewrite (meaning_wires_of _ supplied), count_perm by eassumption.
    eapply computes_rearranged; [eassumption|]. apply computes_at_once with v; [now constructor|assumption].
  Qed.

  Lemma let_rule_sound x bound body : sound bound -> sound body -> concludes_soundly (rule_let version m x bound body).
  Proof.
    intros bound_sound body_sound. begin rule_let. share supplied as Q1 Q2 first second.
    unfold has_effect. rewrite meaning_sequence, meaning_plus, (meaning_wires_of _ second).
    eapply computes_rearranged; [eassumption|].
    eapply computes_then with (next := fun v => Evaluate ((x, v) :: env) sizes (term_of body));
      [intros until 2; econstructor; eassumption|eapply (sound_computation bound_sound); eauto; same_scopes|].
    intros v L typed. eapply computes_within; [|apply Nat.le_max_l].
    eapply (sound_computation body_sound); eauto using supplies_bind; same_scopes.
  Qed.

  Lemma vsub_rule_sound premise B : sound premise -> concludes_soundly (rule_vsub premise B).
  Proof.
    intros ?. begin rule_vsub. value_of_premise premise supplied as v L typed.
    exists v, L. repeat split; auto. eapply subtype_sound; eassumption.
  Qed.

  Lemma csub_rule_sound premise B size : sound premise -> concludes_soundly (rule_csub premise B size).
  Proof.
    intros premise_sound. begin rule_csub. split_goals.
    eapply computes_consequence; [eapply (sound_computation premise_sound); eauto|now apply (at_most_true met)|].
    eapply subtype_sound; eassumption.
  Qed.
End Rules.
