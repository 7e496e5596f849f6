(** A theorem that the checker accepts, and whose goals are true, says what is so. *)

From PQR Require Export Soundness.Calls Soundness.Derivations.

Lemma whole_call_within m program v e A sizes stages result bound :
  value_of [] [] program = Some v -> realizes m (denote [] [] (TBang e A)) v [] ->
  stages_fit m (TBang e A) [] sizes stages result -> meaning sizes [] (call_size (call_of m 0 (TBang e A))) <= bound ->
  whole_call m program stages result bound.
Proof.
  intros evaluates typed (_ & _ & fit) within uses Q n given distinct below. destruct (fit _ _ given) as [waiting call].
  destruct (call v [] typed [] n) as (C & r & L & n' & run & ? & _ & B); cbn [app] in *; rewrite ?app_nil_r in *; auto.
  exists v, C, r, L, n'. do 3 (split; [assumption|]). eapply builds_weaken; [|exact B].
  revert within waiting. cbn [length call_of before call_size call_waiting].
  rewrite meaning_sequence, !meaning_plus, meaning_zero.
  change (count m []) with 0. unfold composed. destruct (adds_up m); lia.
Qed.

Lemma where_zero (sizes levels : list nat) (P : Prop) :
  ((forall l, In l levels -> nth l sizes 0 = 0) -> P) ->
  fold_right (fun l (P : Prop) => nth l sizes 0 = 0 -> P) P levels.
Proof. induction levels; simpl; intros H; [now apply H|]. intros ?. apply IHlevels. intros ?. apply H.
intros l [<-|]; auto. Qed.

Lemma sends_zeroing sizes levels :
  (forall l, In l levels -> nth l sizes 0 = 0) -> sends (zeroing levels) sizes [] sizes [].
Proof.
  intros zero. split; intros l; cbn [zeroing for_free]; [|reflexivity].
  destruct (existsb _ _) eqn:found; [|reflexivity].
  apply existsb_exists in found as (k & ? & ->%Nat.eqb_eq). symmetry. auto.
Qed.

Theorem checked_theorem_is_correct v m library d bound theorem goals :
  check_theorem v m library d bound = Ok (theorem, goals) -> Forall (has_its_type m) library -> Forall is_true goals ->
  has_its_type m theorem /\ statement m theorem bound /\ (m = Reversibility -> inverses_exist theorem).
Proof.
  unfold check_theorem. intros ok cited true.
  destruct (check_derivation v m library d) as [[j above]|] eqn:derived; [|discriminate].
  destruct (bang_value j) as [[e A]|] eqn:lifted; [|discriminate]. destruct (scope_of j) eqn:closed; try discriminate.
  destruct (context_of j) eqn:empty; [|discriminate]. follow ok. split_goals. apply bang_value_ok in lifted.
  assert (is_sound : sound m j) by eauto using derivations_are_sound.
  destruct (@sound_value m j _ [] [] [] is_sound lifted) as (f & L & evaluates & typed & _);
    [rewrite closed; constructor|now rewrite empty|].
  pose proof (proj1 typed) as ->.
  assert (type_is : type_of j = TBang e A) by (unfold value_type in lifted; now follow lifted).
  side_conditions. unfold has_its_type, statement, inverses_exist. cbn [cited_term cited_type]. rewrite type_is in *.
  split; [eauto|split; [|intros ->]]; (eapply each_call_fits; [assumption|]); intros positions stages result fit.
  - eapply whole_call_within; eauto. eapply at_most_under_true; [eassumption|apply fit].
  - apply where_zero. intros zero. eapply whole_call_within; eauto.
    rewrite <- (meaning_substitute _ _ _ _ _ _ (sends_zeroing _ _ zero)). cbn [is_reversibility] in *. split_goals.
    eapply (at_most_under_true _ _ ONE); [eassumption|apply fit].
Qed.

Lemma same_goal_eq a b : same_goal a b = true -> a = b.
Proof.
  destruct a, b. unfold same_goal. simpl. intros same. split_conjunctions.
  f_equal; auto using same_index_eq, internal_relation_dec_bl. eapply same_list_eq; [|eassumption].
  apply Forall_forall. intros [] _ []; simpl; intros; try discriminate; f_equal; auto using same_index_eq.
Qed.

Lemma is_among_true proved g : Forall is_true proved -> is_among proved g = true -> is_true g.
Proof.
  induction 1 as [|p]; simpl; [discriminate|]. destruct (same_goal g p) eqn:same; auto.
  now apply same_goal_eq in same as ->.
Qed.

Theorem accepted_is_correct v m library d bound proved theorem :
  accepted v m library d bound proved = Ok theorem -> Forall (has_its_type m) library -> Forall is_true proved ->
  has_its_type m theorem /\ statement m theorem bound /\ (m = Reversibility -> inverses_exist theorem).
Proof.
  unfold accepted. intros ok cited true. follow ok. eapply checked_theorem_is_correct; eauto.
  apply Forall_forall. intros g needed. eapply is_among_true, forallb_forall; eassumption.
Qed.
