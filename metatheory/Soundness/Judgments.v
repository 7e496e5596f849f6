(** What a judgment means: the paper's Core Correctness lemma, as a property of one conclusion. *)

From PQR Require Export Checker.Rules Soundness.Contexts Soundness.Computes Soundness.Subtyping.

Definition has_value (m : metric) (sizes : list nat) (env : environment) (V : term) (A : type_expr) (Q : held) : Prop :=
  exists v L, value_of env sizes V = Some v /\ realizes m (denote sizes [] A) v L /\ Permutation Q L.

Definition has_effect (m : metric) (sizes : list nat) (env : environment) (M : term) (A : type_expr) (e : index)
  (Q : held) :=
  computes m (Evaluate env sizes M) Q (meaning sizes [] e) (realizes m (denote sizes [] A)).

Definition sound (m : metric) (j : judgment) : Prop :=
  forall sizes env Q, meets (scope_of j) sizes -> supplies m sizes env (context_of j) Q ->
  match effect_of j with
  | None => has_value m sizes env (term_of j) (type_of j) Q
  | Some e => has_effect m sizes env (term_of j) (type_of j) e Q
  end.

(** A rule is sound if what it concludes is, given its goals. *)
Definition concludes_soundly (m : metric) (rule : result judgment) : Prop :=
  forall j, rule = Ok j -> Forall is_true (own_goals j) -> sound m j.

Lemma sound_value {m j A sizes env Q} :
  sound m j -> value_type j = Ok A -> meets (scope_of j) sizes -> supplies m sizes env (context_of j) Q ->
  has_value m sizes env (term_of j) A Q.
Proof. unfold value_type. intros H ok met S. specialize (H _ _ _ met S). destruct (effect_of j); now inversion ok. Qed.

Lemma sound_computation {m j e sizes env Q} :
  sound m j -> effect j = Ok e -> meets (scope_of j) sizes -> supplies m sizes env (context_of j) Q ->
  has_effect m sizes env (term_of j) (type_of j) e Q.
Proof.
  unfold effect. intros H ok met S. specialize (H _ _ _ met S). destruct (effect_of j); inversion ok; now subst.
Qed.

Lemma same_but_for_the_next (sizes : list nat) n l : l <> length sizes -> nth l (sizes ++ [n]) 0 = nth l sizes 0.
Proof. rewrite nth_snoc. now destruct (Nat.eqb_spec l (length sizes)). Qed.

Lemma list_value_ok j n A : list_value j = Ok (n, A) -> value_type j = Ok (TList n A).
Proof. unfold list_value. intros ok. now follow ok. Qed.

Lemma bang_value_ok j e A : bang_value j = Ok (e, A) -> value_type j = Ok (TBang e A).
Proof. unfold bang_value. intros ok. now follow ok. Qed.

Lemma nat_value_ok j u : nat_value j = Ok u -> value_type j = Ok TNat.
Proof. unfold nat_value. intros ok. now follow ok. Qed.

Lemma circ_value_ok j e T U :
  circ_value j = Ok (e, T, U) -> value_type j = Ok (TCirc e T U) /\ is_bundle T = true /\ is_bundle U = true.
Proof. unfold circ_value. intros ok. follow ok. now split_conjunctions. Qed.

Lemma lifted_function_ok j A B e :
  lifted_function j = Ok (A, B, e) -> exists c, value_type j = Ok (TBang ZERO (TArrow A B e c)).
Proof.
  unfold lifted_function. intros ok. follow ok. apply is_literal_eq in checked0 as ->. eauto using bang_value_ok.
Qed.

Lemma is_under_ok s j u : is_under s j = Ok u -> scope_of j = s.
Proof. unfold is_under. intros ok. follow ok. symmetry. now apply same_scope_eq. Qed.

Lemma common_scope_ok j j' s : common_scope j j' = Ok s -> scope_of j = s /\ scope_of j' = s.
Proof. unfold common_scope. intros ok. follow ok. eauto using is_under_ok. Qed.

Lemma outer_scope_ok inner G s x limit :
  outer_scope inner G = Ok (s, x, limit) -> inner = Extend s x limit /\ lacks_level (levels s) G = true.
Proof. unfold outer_scope. intros ok. now follow ok. Qed.

Lemma in_scope_ok b u : in_scope b = Ok u -> b = true.
Proof. now destruct b. Qed.

(** Turns each side condition that was checked into what it says. *)
Ltac side_conditions :=
  repeat match goal with
  | H : list_value _ = Ok _ |- _ => apply list_value_ok in H
  | H : bang_value _ = Ok _ |- _ => apply bang_value_ok in H
  | H : nat_value _ = Ok _ |- _ => apply nat_value_ok in H
  | H : circ_value _ = Ok _ |- _ => apply circ_value_ok in H as (? & ? & ?)
  | H : lifted_function _ = Ok _ |- _ => apply lifted_function_ok in H as [? ?]
  | H : is_under _ _ = Ok _ |- _ => apply is_under_ok in H
  | H : common_scope _ _ = Ok _ |- _ => apply common_scope_ok in H as [? ?]
  | H : outer_scope _ _ = Ok _ |- _ => apply outer_scope_ok in H as [? ?]
  | H : in_scope _ = Ok _ |- _ => apply in_scope_ok in H
  | H : same_type _ _ = true |- _ => apply same_type_eq in H
  | H : same_scope _ _ = true |- _ => apply same_scope_eq in H
  | H : same_option same_index _ _ = true |- _ => apply (same_option_eq _ same_index_eq) in H
  end.

(** Starts the proof of a rule: it is left to show its conclusion at some sizes, environment and wires. *)
Tactic Notation "begin" reference(rule) :=
  let ok := fresh "ok" in let goals := fresh "true_goals" in
  let sizes := fresh "sizes" in let env := fresh "env" in let Q := fresh "Q" in
  let met := fresh "met" in let supplied := fresh "supplied" in
  intros ? ok goals; unfold rule in ok; follow ok; side_conditions; intros sizes env Q met supplied;
  cbn [value_judgment computation_judgment scope_of context_of term_of type_of effect_of own_goals] in *.

(** Splits the wires between the two contexts of a union. *)
Tactic Notation "share" hyp(supplied) "as" ident(Q1) ident(Q2) ident(first) ident(second) :=
  match type of supplied with supplies _ _ _ ?G _ =>
    match goal with joined : union _ _ = Ok G |- _ =>
      destruct (supplies_union joined supplied) as (Q1 & Q2 & first & second & ?)
    end
  end.

Ltac same_scopes := first [assumption | congruence].

(** The value of a premise, its wires, and that it has its type. *)
Tactic Notation "value_of_premise" constr(j) hyp(supplied) "as" ident(v) ident(L) ident(typed) :=
  match goal with H : sound _ j, ok : value_type j = Ok _ |- _ =>
    let evaluates := fresh "evaluates" in
    destruct (fun met => sound_value H ok met supplied) as (v & L & evaluates & typed & ?); [same_scopes|]
  end.

Notation no_wires := (@nil (wire * nat)) (only parsing).

(** Shows that a term is the value [v], which holds [L]. It is left to show that it has the type. *)
Tactic Notation "is_value" constr(v) constr(L) :=
  exists v, L; cbn [value_of];
  repeat match goal with H : value_of _ _ _ = Some _ |- _ => rewrite H end;
  split; [try reflexivity|split; [|solve [subst; rearrange]]].

Lemma supplies_bind_each {m sizes env rest Q} : supplies m sizes env rest Q ->
  forall names types G v L, length names = length types -> bind_each G (combine names types) = Ok rest ->
  realizes m (denote sizes [] (TTensor types)) v L ->
  exists vs, v = tuple vs /\ length names = length vs /\ supplies m sizes (combine names vs ++ env) G (L ++ Q).
Proof.
  intros S. induction names as [|x names IH]; intros [|A types] G v L lengths ok R; try discriminate;
    cbn [combine bind_each] in ok.
  - follow ok. destruct R as [-> ->]. now exists [].
  - follow ok. destruct R as (w & b & Q1 & Q2 & -> & -> & first & others).
    destruct (IH types _ b Q2 ltac:(now injection lengths) ok others) as (vs & -> & ? & S').
    exists (w :: vs). rewrite <- app_assoc. simpl. eauto using supplies_bind.
Qed.

(** What [dest], [uncons] and [drop] share: the body runs, given values for the parts. *)
Lemma take_apart_sound m M names types whole body goals :
  sound m body ->
  (forall sizes env Q,
     Forall is_true goals -> meets (scope_of whole) sizes -> supplies m sizes env (context_of whole) Q ->
     exists v L, realizes m (denote sizes [] (TTensor types)) v L /\ Permutation Q L /\
       forall vs n C r n', v = tuple vs -> length names = length vs ->
         runs (Evaluate (combine names vs ++ env) sizes (term_of body)) n C r n' ->
         runs (Evaluate env sizes M) n C r n') ->
  concludes_soundly m (take_apart M names types whole body goals).
Proof.
  intros body_sound parts. begin take_apart. share supplied as Q1 Q2 first second.
  destruct (parts sizes env Q1) as (v & L & R & ? & rule); auto; [same_scopes|]. apply Nat.eqb_eq in checked.
  destruct (supplies_bind_each second _ _ _ _ _ checked checked1 R) as (vs & ? & ? & S).
  apply computes_rearranged with (L ++ Q2); [rearrange|].
  eapply computes_by; [eapply (sound_computation body_sound); eauto; same_scopes|eauto].
Qed.
