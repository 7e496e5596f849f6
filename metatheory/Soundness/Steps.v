(** Induction on what the checker accepts, one rule at a time. *)

From PQR Require Export Checker.Derivations Soundness.Results.

Section Steps.
  Variables (v : version) (m : metric) (library : list cited).

  (** Each rule, with its premises. *)
  Inductive step : list judgment -> result judgment -> Prop :=
  | unit_step s : step [] (rule_unit s)
  | var_step s x A : step [] (rule_var s x A)
  | abs_step x A j : step [j] (rule_abs v m x A j)
  | app_step j j' : step [j; j'] (rule_app j j')
  | lift_step j : step [j] (rule_lift j)
  | force_step j : step [j] (rule_force j)
  | apply_step j j' : step [j; j'] (rule_apply j j')
  | box_step j : step [j] (rule_box j)
  | nil_step s A : step [] (rule_nil s A)
  | cons_step j j' : step [j; j'] (rule_cons j j')
  | fold_step j j' A : step [j; j'] (rule_fold v m j j' A)
  | dest_step xs j j' : step [j; j'] (rule_dest xs j j')
  | pair_step js : step js (rule_pair js)
  | return_step j : step [j] (rule_return v m j)
  | let_step x j j' : step [j; j'] (rule_let v m x j j')
  | vsub_step j A : step [j] (rule_vsub j A)
  | csub_step j A e : step [j] (rule_csub j A e)
  | forall_step j implicit : step [j] (rule_forall v m j implicit)
  | at_step j i : step [j] (rule_at j i)
  | rec_step f j : step [j] (rule_rec f j)
  | if_step j j' : step [j; j'] (rule_if j j')
  | test_step j j' j'' : step [j; j'; j''] (rule_test j j' j'')
  | split_step i j : step [j] (rule_split i j)
  | append_step j j' : step [j; j'] (rule_append j j')
  | uncons_step xs j j' : step [j; j'] (rule_uncons xs j j')
  | drop_step j j' : step [j; j'] (rule_drop j j')
  | assume_step j A : step [j] (rule_assume j A)
  | gate_step s name size depths js : step js (rule_gate m s name size depths js)
  | declared_step s name T d : step [] (rule_declared m s name T d)
  | when_step j d : step [j] (rule_when m j d)
  | inverse_step j d : step [j] (rule_inverse m j d)
  | number_step s i : step [] (rule_number s i)
  | arithmetic_step o j j' : step [j; j'] (rule_arithmetic o j j')
  | units_step s n : step [] (rule_units s n)
  | cite_step s position : step [] (rule_cite library s position).

  Definition ensures {A} (c : checked A) (P : A -> Prop) : Prop :=
    forall a goals, c = Ok (a, goals) -> Forall is_true goals -> P a.

  Lemma ensures_with_premise {A B} (premise : checked A) (rest : A -> checked B) P R :
    ensures premise P -> (forall a, P a -> ensures (rest a) R) -> ensures (with_premise premise rest) R.
  Proof.
    intros first next b goals ok true. unfold with_premise in ok. follow ok. split_goals. eapply next; eauto.
  Qed.

  Variable P : judgment -> Prop.
  Hypothesis each_step : forall premises rule j,
    step premises rule -> Forall P premises -> rule = Ok j -> Forall is_true (own_goals j) -> P j.

  Lemma ensures_conclude premises rule : step premises rule -> Forall P premises -> ensures (conclude rule) P.
  Proof. intros ? ? j goals ok true. unfold conclude in ok. follow ok. eauto. Qed.

  Lemma ensures_leaf s premises rule : step premises rule -> Forall P premises -> ensures (leaf s rule) P.
  Proof. unfold leaf. destruct (in_scope _); [apply ensures_conclude|discriminate]. Qed.

  Theorem checked_induction : forall d, ensures (check_derivation v m library d) P.
  Proof.
    fix IH 1.
    intros d. destruct d; cbn [check_derivation];
      repeat (eapply ensures_with_premise with (P := P); [apply IH|intros ? ?]);
      try solve [(eapply ensures_leaf || eapply ensures_conclude); [constructor|auto]].
    all: eapply ensures_with_premise with (P := Forall P);
      [|intros; (eapply ensures_leaf || eapply ensures_conclude); [constructor|assumption]].
    all: match goal with |- ensures (with_each _ ?ds) _ => induction ds as [|first others rest] end; cbn [with_each];
      [intros ? ? [= <- _] _; constructor|].
    all: eapply ensures_with_premise; [apply IH|intros j ?]; eapply ensures_with_premise; [exact rest|].
    all: intros js ? ? ? [= <- _] _; now constructor.
  Qed.
End Steps.
