(** A subtype, whose goals are true, is included in its supertype. *)

From PQR Require Export Checker.Subtyping Soundness.Results.

Lemma included_opened m s sizes n A B : meets s sizes ->
  included m (denote (sizes ++ [n]) [] (substitute_type (opening s) A))
    (denote (sizes ++ [n]) [] (substitute_type (opening s) B)) ->
  included m (denote sizes [n] A) (denote sizes [n] B).
Proof.
  intros met H v Q. specialize (H v Q). now rewrite !(realizes_substitute _ _ _ _ _ _ _ _ _ (sends_opening met n)) in H.
Qed.

Lemma subtype_parameter nesting : forall s A B goals,
  subtype_within nesting s A B = Ok goals -> is_parameter A = is_parameter B.
Proof.
  induction nesting as [|nesting IH]; intros s A B goals ok; [discriminate|].
  cbn [subtype_within] in ok. destruct (same_type A B) eqn:same; [now apply same_type_eq in same as ->|]. clear same.
  destruct A as [| | | |parts| | | |], B as [| | | |parts'| | | |]; try discriminate ok; try reflexivity;
    cbn [is_parameter].
  - revert parts' goals ok. induction parts; intros [|part' parts'] goals ok; try discriminate ok; [reflexivity|].
    cbn [check_pairs] in ok. follow ok. simpl. f_equal; eauto.
  - follow ok. apply IH in checked. now rewrite !is_parameter_substitute in checked.
  - follow ok. apply IH in checked1. now rewrite !is_parameter_substitute in checked1.
Qed.

Lemma subtype_within_sound m nesting : forall s A B goals sizes,
  subtype_within nesting s A B = Ok goals -> Forall is_true goals -> meets s sizes ->
  included m (denote sizes [] A) (denote sizes [] B).
Proof.
  induction nesting as [|nesting IH]; intros s A B goals sizes ok true met; [discriminate|].
  cbn [subtype_within] in ok. destruct (same_type A B) eqn:same.
  { apply same_type_eq in same as ->. apply included_refl. }
  clear same. destruct A as [| | | |parts| | | |x implicit limit c e A condition],
    B as [| | | |parts'| | | |x' implicit' limit' c' e' B condition']; try discriminate ok; cbn [denote].
  - follow ok. apply same_kind_eq in checked as ->. now apply included_wire, (at_most_true met).
  - follow ok. split_goals. apply included_bang; eauto using (at_most_true met).
  - revert parts' goals ok true. induction parts; intros [|part' parts'] goals ok true; try discriminate ok.
    + apply included_refl.
    + cbn [check_pairs] in ok. follow ok. split_goals. apply included_pair; eauto.
  - follow ok. split_goals. erewrite (equal_true met (i := captured)) by eassumption.
    apply included_arrow; eauto using (at_most_true met).
  - follow ok. split_goals. erewrite <- (equal_true met (j := length0)) by eassumption.
    apply included_list. intros k below. eapply included_opened, IH; eauto. constructor; congruence.
  - follow ok. split_goals. apply included_circ; eauto using (at_most_true met).
  - follow ok. split_goals. pose proof (subtype_parameter _ _ _ _ _ checked1) as same.
    rewrite !is_parameter_substitute in same. rewrite same. erewrite (equal_true met (i := c)) by eassumption.
    apply included_forall. intros n allowed. apply allows_iff in allowed as [within meets_condition].
    pose proof (fun i => meaning_substitute _ _ i _ _ _ (sends_opening met n)) as opened.
    assert (inner : meets (perhaps_given (Extend s x' limit') (option_map (substitute (opening s)) condition'))
      (sizes ++ [n])).
    { apply meets_perhaps_given; [now constructor|]. destruct condition'; intros ? [= <-]. rewrite opened. auto. }
    split; [apply allows_iff; split|split].
    + intros i ->. follow checked0. specialize (within _ eq_refl).
      enough (meaning sizes [] i0 <= meaning sizes [] i) by lia. now apply (at_most_true met).
    + intros i ->. rewrite <- opened. now apply (holds_true inner).
    + rewrite <- !opened. now apply (at_most_true inner).
    + eapply included_opened, IH; eauto.
Qed.

Lemma subtype_sound m s A B goals sizes :
  subtype s A B = Ok goals -> Forall is_true goals -> meets s sizes ->
  included m (denote sizes [] A) (denote sizes [] B).
Proof. apply subtype_within_sound. Qed.

Lemma subtype_keeps_parameter s A B goals : subtype s A B = Ok goals -> is_parameter A = is_parameter B.
Proof. apply subtype_parameter. Qed.

(** So that no tactic unfolds it as deep as types can be. *)
#[global] Opaque subtype.
