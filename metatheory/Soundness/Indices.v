(** Folding and substitution keep the meaning of an index. *)

From Coq Require Export Lia.
From PQR Require Export Checker.Indices.

(** Takes a true conjunction of booleans apart. *)
Ltac split_conjunctions :=
  repeat match goal with
  | H : (if ?a then _ else false) = true |- _ =>
      let E := fresh "E" in destruct a eqn:E; [|discriminate H]
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  end.

Lemma same_index_eq i : forall j, same_index i j = true -> i = j.
Proof.
  induction i; destruct j; simpl; intros H; try discriminate; split_conjunctions; f_equal;
    auto using internal_symbol_dec_bl, internal_aggregate_dec_bl;
    (apply N.eqb_eq, H || apply Nat.eqb_eq, H).
Qed.

Lemma same_option_eq {A} (same : A -> A -> bool) :
  (forall a b, same a b = true -> a = b) -> forall a b, same_option same a b = true -> a = b.
Proof. intros sound [a|] [b|] H; try discriminate; f_equal; auto. Qed.

Lemma same_list_eq {A} (same : A -> A -> bool) l :
  Forall (fun a => forall b, same a b = true -> a = b) l -> forall l', same_list same l l' = true -> l = l'.
Proof. induction 1; intros [|b l'] E; try discriminate; simpl in E; split_conjunctions; f_equal; auto. Qed.

Lemma is_literal_eq n i : is_literal n i = true -> i = Num n.
Proof. apply same_index_eq. Qed.

Lemma log2_up_to_nat b : N.to_nat (N.log2_up b) = Nat.log2_up (N.to_nat b).
Proof.
  destruct (N.le_gt_cases b 1) as [small|large].
  - rewrite N.log2_up_eqn0, Nat.log2_up_eqn0; lia.
  - pose proof (N.log2_up_pos b large). pose proof (N.log2_up_spec b large).
    symmetry. apply Nat.log2_up_unique; [lia|].
    rewrite <- N2Nat.inj_pred. change 2 with (N.to_nat 2). rewrite <- !N2Nat.inj_pow. lia.
Qed.

Lemma on_literals_meaning s a b : N.to_nat (on_literals s a b) = operator s (N.to_nat a) (N.to_nat b).
Proof.
  destruct s; cbn [on_literals operator];
    auto using N2Nat.inj_div, N2Nat.inj_mod, N2Nat.inj_pow, log2_up_to_nat; try lia.
  - destruct (N.ltb_spec a b), (Nat.ltb_spec (N.to_nat a) (N.to_nat b)); simpl; lia.
  - destruct (N.leb_spec a b), (Nat.leb_spec (N.to_nat a) (N.to_nat b)); simpl; lia.
  - destruct (N.eqb_spec a b), (Nat.eqb_spec (N.to_nat a) (N.to_nat b)); simpl; lia.
  - destruct (N.eqb_spec a b), (Nat.eqb_spec (N.to_nat a) (N.to_nat b)); simpl; lia.
  - destruct (N.leb_spec b a), (Nat.leb_spec (N.to_nat b) (N.to_nat a)); simpl; lia.
  - destruct (N.ltb_spec b a), (Nat.ltb_spec (N.to_nat b) (N.to_nat a)); simpl; lia.
Qed.

Lemma max_below_ext n f g : (forall k, k < n -> f k = g k) -> max_below n f = max_below n g.
Proof. induction n; simpl; intros H; [|rewrite IHn, H]; auto. Qed.

Lemma sum_below_ext n f g : (forall k, k < n -> f k = g k) -> sum_below n f = sum_below n g.
Proof. induction n; simpl; intros H; [|rewrite IHn, H]; auto. Qed.

Lemma sum_below_constant n c : sum_below n (fun _ => c) = n * c.
Proof. induction n; simpl; lia. Qed.

Lemma max_below_zero n : max_below n (fun _ => 0) = 0.
Proof. induction n; simpl; lia. Qed.

Lemma meaning_range_ext a limit limit' body body' sizes positions sizes' positions' :
  meaning sizes positions limit = meaning sizes' positions' limit' ->
  (forall k, meaning sizes (k :: positions) body = meaning sizes' (k :: positions') body') ->
  meaning sizes positions (Range a limit body) = meaning sizes' positions' (Range a limit' body').
Proof. simpl; intros -> H. destruct a; auto using max_below_ext, sum_below_ext. Qed.

(** An index means the same at sizes and positions that agree on its variables. *)
Lemma meaning_only free i sizes sizes' : (forall l, free l = true -> nth l sizes 0 = nth l sizes' 0) ->
  forall bound positions positions', only free bound i = true ->
  (forall k, bound k = true -> nth k positions 0 = nth k positions' 0) ->
  meaning sizes positions i = meaning sizes' positions' i.
Proof.
  intros F. induction i; intros bound ps ps' H B; simpl in H; split_conjunctions.
  1-3: simpl; auto.
  - simpl. f_equal; eauto.
  - apply meaning_range_ext; eauto. intros k. eapply IHi2; eauto. intros [|j]; simpl; auto.
  - simpl. erewrite IHi1, IHi2, IHi3; eauto.
Qed.

Lemma meaning_renumber sizes i : forall f positions positions',
  (forall k, nth (f k) positions 0 = nth k positions' 0) ->
  meaning sizes positions (renumber f i) = meaning sizes positions' i.
Proof.
  induction i; intros f ps ps' H; cbn [renumber].
  1-3: simpl; auto.
  - simpl. f_equal; auto.
  - apply meaning_range_ext; auto. intros k. apply IHi2. intros [|j]; simpl; auto.
  - simpl. erewrite IHi1, IHi2, IHi3; eauto.
Qed.

Section Folding.
  Variables sizes positions : list nat.
  Notation "⟦ i ⟧" := (meaning sizes positions i).

  Lemma meaning_with_literals_folded s i j : ⟦with_literals_folded s i j⟧ = operator s ⟦i⟧ ⟦j⟧.
  Proof. destruct i, j; try reflexivity. apply on_literals_meaning. Qed.

  Lemma meaning_operate s i j : ⟦operate s i j⟧ = operator s ⟦i⟧ ⟦j⟧.
  Proof.
    destruct s; cbn [operate]; try apply meaning_with_literals_folded;
      repeat match goal with
      | |- context [is_literal ?n ?i] =>
          let E := fresh in destruct (is_literal n i) eqn:E; [apply is_literal_eq in E; rewrite E|]; cbn [orb]
      | |- context [same_index ?i ?j] =>
          let E := fresh in destruct (same_index i j) eqn:E; [apply same_index_eq in E; rewrite E|]
      end; rewrite ?meaning_with_literals_folded; cbn [operator meaning];
      change (N.to_nat 0) with 0; change (N.to_nat 1) with 1;
      rewrite ?Nat.pow_1_l, ?Nat.pow_1_r; try reflexivity; try lia.
    destruct ⟦j⟧; reflexivity.
  Qed.

  Lemma meaning_plus i j : ⟦plus i j⟧ = ⟦i⟧ + ⟦j⟧. Proof. apply (meaning_operate Plus). Qed.
  Lemma meaning_minus i j : ⟦minus i j⟧ = ⟦i⟧ - ⟦j⟧. Proof. apply (meaning_operate Minus). Qed.
  Lemma meaning_times i j : ⟦times i j⟧ = ⟦i⟧ * ⟦j⟧. Proof. apply (meaning_operate Times). Qed.
  Lemma meaning_maximum i j : ⟦maximum i j⟧ = Nat.max ⟦i⟧ ⟦j⟧. Proof. apply (meaning_operate Max). Qed.
  Lemma meaning_negation i : ⟦negation i⟧ = 1 - ⟦i⟧. Proof. apply (meaning_operate Minus). Qed.
  Lemma meaning_zero : ⟦ZERO⟧ = 0. Proof. reflexivity. Qed.
  Lemma meaning_one : ⟦ONE⟧ = 1. Proof. reflexivity. Qed.
  Lemma meaning_two : ⟦TWO⟧ = 2. Proof. reflexivity. Qed.

  Lemma meaning_conditional c i j : ⟦conditional c i j⟧ = if ⟦c⟧ =? 0 then ⟦j⟧ else ⟦i⟧.
  Proof.
    assert (general : ⟦if same_index i j then i else If c i j⟧ = if ⟦c⟧ =? 0 then ⟦j⟧ else ⟦i⟧).
    { destruct (same_index i j) eqn:E; [|reflexivity]. apply same_index_eq in E as ->. now destruct (_ =? 0). }
    destruct c; try exact general. simpl.
    destruct (N.eqb_spec n 0), (Nat.eqb_spec (N.to_nat n) 0); auto; lia.
  Qed.

  Lemma meaning_over a limit body : ⟦over a limit body⟧ = ⟦Range a limit body⟧.
  Proof.
    unfold over. destruct (aggregate_beq a SumOver &&& only _ _ body) eqn:constant.
    - split_conjunctions. apply internal_aggregate_dec_bl in E as ->.
      rewrite meaning_times, <- sum_below_constant. apply sum_below_ext. intros k _.
      rewrite (meaning_renumber _ _ _ _ (nth 0 positions 0 :: positions)) by now intros [|j].
      eapply meaning_only; eauto. now intros [|j].
    - destruct (is_literal 0 limit) eqn:E; [apply is_literal_eq in E as ->; now destruct a|].
      destruct (is_literal 0 body) eqn:E'; [apply is_literal_eq in E' as ->|reflexivity].
      destruct a; simpl; rewrite ?max_below_zero, ?sum_below_constant; lia.
  Qed.

  Lemma meaning_balanced s : s = Plus \/ s = Max -> forall fuel l,
    ⟦balanced fuel s l⟧ = fold_right (operator s) 0 (map (meaning sizes positions) l).
  Proof.
    intros associative.
    assert (plain : forall l,
              ⟦fold_right (operate s) ZERO l⟧ = fold_right (operator s) 0 (map (meaning sizes positions) l)).
    { induction l; cbn [fold_right map]; rewrite ?meaning_operate, ?IHl; reflexivity. }
    induction fuel; intros l; [apply plain|]. destruct l as [|a [|b l]]; try apply plain.
    cbn [balanced]. generalize (a :: b :: l). intros whole. generalize (Nat.div2 (S (length whole))). intros half.
    rewrite meaning_operate, !IHfuel. rewrite <- (firstn_skipn half whole) at 3. rewrite map_app.
    destruct associative as [-> | ->]; symmetry; [apply list_sum_app|apply list_max_app].
  Qed.

  Lemma meaning_sum_of l : ⟦sum_of l⟧ = list_sum (map (meaning sizes positions) l).
  Proof. apply (meaning_balanced Plus); auto. Qed.

  Lemma meaning_max_of l : ⟦max_of l⟧ = list_max (map (meaning sizes positions) l).
  Proof. apply (meaning_balanced Max); auto. Qed.
End Folding.

#[global] Hint Rewrite meaning_plus meaning_minus meaning_times meaning_maximum meaning_negation
  meaning_zero meaning_one meaning_two meaning_conditional meaning_over meaning_sum_of meaning_max_of : meaning.

(** At [sizes] and [positions], the substitution gives the variables the values [sizes'] and [positions']. *)
Definition sends (s : substitution) (sizes positions sizes' positions' : list nat) : Prop :=
  (forall l, meaning sizes positions (for_free s l) = nth l sizes' 0) /\
  (forall k, meaning sizes positions (for_bound s k) = nth k positions' 0).

Lemma sends_under_binder s sizes positions sizes' positions' n :
  sends s sizes positions sizes' positions' -> sends (under_binder s) sizes (n :: positions) sizes' (n :: positions').
Proof.
  intros [F B]. split; [intros l|intros [|k]]; simpl; rewrite ?(meaning_renumber _ _ _ _ positions); auto.
Qed.

Lemma meaning_substitute sizes sizes' i : forall s positions positions',
  sends s sizes positions sizes' positions' -> meaning sizes positions (substitute s i) = meaning sizes' positions' i.
Proof.
  induction i; intros s' ps ps' H; cbn [substitute].
  1-3: try apply H; reflexivity.
  - rewrite meaning_operate. simpl. f_equal; auto.
  - rewrite meaning_over. apply meaning_range_ext; auto using sends_under_binder.
  - rewrite meaning_conditional. simpl. erewrite IHi1, IHi2, IHi3; eauto.
Qed.

Lemma nth_snoc (sizes : list nat) n l :
  nth l (sizes ++ [n]) 0 = if l =? length sizes then n else nth l sizes 0.
Proof.
  revert l. induction sizes; intros [|l]; simpl; auto. now destruct l.
Qed.

Lemma sends_instance i sizes positions :
  sends (instance i) sizes positions sizes (meaning sizes positions i :: positions).
Proof. split; [|intros [|k]]; reflexivity. Qed.

Lemma sends_abstraction sizes n : sends (abstraction (length sizes)) sizes [n] (sizes ++ [n]) [].
Proof. split; intros l; simpl; [rewrite nth_snoc; destruct (l =? _)|destruct l]; reflexivity. Qed.

Lemma sends_replacing sizes sizes' i :
  (forall l, l <> length sizes -> nth l sizes' 0 = nth l sizes 0) ->
  sends (replacing (length sizes) i) sizes' [] (sizes ++ [meaning sizes' [] i]) [].
Proof.
  intros H. split; intros l; simpl; [|reflexivity].
  rewrite nth_snoc. destruct (Nat.eqb_spec l (length sizes)); simpl; auto.
Qed.

Lemma meaning_instantiate sizes positions body i :
  meaning sizes positions (instantiate body i) = meaning sizes (meaning sizes positions i :: positions) body.
Proof. apply meaning_substitute, sends_instance. Qed.

#[global] Hint Rewrite meaning_instantiate : meaning.
