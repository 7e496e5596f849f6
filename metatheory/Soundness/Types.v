(** What a written type denotes: under substitution, and what it says of the wires of a value. *)

From PQR Require Export Checker.Metrics Circuits.Builds Soundness.Indices Soundness.Inclusion.

Lemma type_expr_nested_ind (P : type_expr -> Prop) :
  P TUnit -> P TNat -> (forall k d, P (TWire k d)) -> (forall e A, P A -> P (TBang e A)) ->
  (forall parts, Forall P parts -> P (TTensor parts)) ->
  (forall A B e c, P A -> P B -> P (TArrow A B e c)) -> (forall n A, P A -> P (TList n A)) ->
  (forall e T U, P T -> P U -> P (TCirc e T U)) ->
  (forall x implicit limit c e A condition, P A -> P (TForall x implicit limit c e A condition)) ->
  forall A, P A.
Proof.
  intros unit nat wire bang tensor arrow list circ forall_. fix IH 1.
  intros [| | | |parts| | | |];
    [apply unit|apply nat|apply wire|apply bang|apply tensor|apply arrow|apply list|apply circ|apply forall_];
    try apply IH.
  induction parts; constructor; [apply IH|assumption].
Qed.

Lemma same_kind_eq k k' : same_kind k k' = true -> k = k'.
Proof. now destruct k, k'. Qed.

Lemma same_type_eq A : forall B, same_type A B = true -> A = B.
Proof.
  induction A using type_expr_nested_ind; intros [] same; try discriminate; simpl in same; split_conjunctions; f_equal;
    eauto using same_kind_eq, same_index_eq, (same_option_eq _ same_index_eq), same_list_eq, eqb_prop.
  now apply String.eqb_eq.
Qed.

Lemma is_parameter_substitute A : forall s, is_parameter (substitute_type s A) = is_parameter A.
Proof. induction A using type_expr_nested_ind; simpl; auto. induction H; simpl; intros; f_equal; auto. Qed.

Lemma allows_iff sizes positions limit condition n :
  allows sizes positions limit condition n <->
  (forall i, limit = Some i -> n < meaning sizes positions i) /\
  (forall c, condition = Some c -> meaning sizes (n :: positions) c <> 0).
Proof.
  destruct limit, condition; simpl; split; try (intros [? ?]); intros; auto; split; intros ? E; inversion E; subst;
    tauto.
Qed.

Lemma denote_substitute sizes sizes' A : forall s positions positions', sends s sizes positions sizes' positions' ->
  alike (denote sizes positions (substitute_type s A)) (denote sizes' positions' A).
Proof.
  induction A using type_expr_nested_ind; intros s ps ps' S; cbn [substitute_type denote];
    try solve [constructor; auto using meaning_substitute, sends_under_binder].
  - induction H; constructor; auto.
  - constructor; auto using meaning_substitute, sends_under_binder.
    + now rewrite is_parameter_substitute, (meaning_substitute _ _ _ _ _ _ S).
    + intros n. destruct limit, condition; simpl;
        rewrite ?(meaning_substitute _ _ _ _ _ _ S),
        ?(meaning_substitute _ _ _ _ _ _ (sends_under_binder _ _ _ _ _ n S)); tauto.
Qed.

Lemma realizes_substitute m s sizes positions sizes' positions' A v Q : sends s sizes positions sizes' positions' ->
  realizes m (denote sizes positions (substitute_type s A)) v Q <-> realizes m (denote sizes' positions' A) v Q.
Proof. intros. now apply alike_realizes, denote_substitute. Qed.

Lemma realizes_instantiate m sizes A i v Q :
  realizes m (denote sizes [] (instantiate_type A i)) v Q <-> realizes m (denote sizes [meaning sizes [] i] A) v Q.
Proof. apply realizes_substitute, sends_instance. Qed.

Lemma realizes_shifted m sizes A start k v Q :
  realizes m (denote sizes [k] (shifted A start)) v Q <-> realizes m (denote sizes [meaning sizes [] start + k] A) v Q.
Proof.
  apply realizes_substitute. split; [reflexivity|]. intros [|j]; [|reflexivity]. cbn [for_bound Nat.eqb].
  now rewrite meaning_plus, (meaning_renumber _ _ _ _ []).
Qed.

Lemma denote_only free A sizes sizes' : (forall l, free l = true -> nth l sizes 0 = nth l sizes' 0) ->
  forall bound positions, only_in_type free bound A = true ->
  alike (denote sizes positions A) (denote sizes' positions A).
Proof.
  intros F.
  assert (same : forall bound ps i, only free bound i = true -> meaning sizes ps i = meaning sizes' ps i)
    by eauto using meaning_only.
  induction A using type_expr_nested_ind; intros bound ps O; simpl in O; split_conjunctions; cbn [denote];
    try solve [constructor; eauto].
  - induction H; simpl in O; split_conjunctions; constructor; eauto.
  - constructor; eauto.
    + now erewrite (same _ ps c) by eauto.
    + intros n. destruct limit, condition; simpl in *; erewrite ?(same _ ps), ?(same _ (n :: ps)) by eauto; tauto.
Qed.

(** A value of a parameter type holds no wire. *)
Lemma realizes_parameter m sizes A : is_parameter A = true ->
  forall positions v Q, realizes m (denote sizes positions A) v Q -> Q = [].
Proof.
  induction A using type_expr_nested_ind; simpl; intros P ps v Q R; try discriminate; try apply R.
  - revert v Q R. induction H; simpl in *; [tauto|]. split_conjunctions.
    intros v Q (a & b & Q1 & Q2 & _ & -> & first & rest). apply H in first; auto. apply IHForall in rest; auto.
    now subst.
  - revert v Q R. induction (meaning sizes ps n) as [|k IH]; simpl; [tauto|].
    intros v Q (h & t & Q1 & Q2 & _ & -> & tail & head). apply IH in tail. apply IHA in head; auto. now subst.
  - rewrite P in R. apply R.
Qed.

(** A value of type A holds #A wires. *)
Lemma realizes_count m sizes positions A v Q :
  realizes m (denote sizes positions A) v Q -> count m Q = meaning sizes positions (count_of m A).
Proof.
  revert positions v Q.
  induction A using type_expr_nested_ind; intros ps v Q; cbn [denote count_of realizes]; autorewrite with meaning.
  1,2,4: now intros [? ?]; subst.
  - intros (w & t & _ & -> & <- & _). unfold count, wire_count. simpl. now destruct (is_counted m _).
  - revert v Q. induction H; simpl; [now intros v Q [_ ->]|].
    intros v Q (a & b & Q1 & Q2 & _ & -> & ? & ?). rewrite count_app. f_equal; eauto.
  - tauto.
  - cbn [meaning]. revert v Q. induction (meaning sizes ps n); simpl; [now intros v Q [_ ->]|].
    intros v Q (h & t & Q1 & Q2 & _ & -> & ? & ?). rewrite count_app. f_equal; eauto.
  - now intros [-> _].
  - destruct (is_parameter A); intros [? _]; now subst.
Qed.

Lemma is_bundle_substitute A : forall s, is_bundle (substitute_type s A) = is_bundle A.
Proof. induction A using type_expr_nested_ind; simpl; auto. induction H; simpl; intros; f_equal; auto. Qed.
