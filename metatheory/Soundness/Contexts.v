(** The environments that give each variable of a context a value of its type. *)

From PQR Require Export Checker.Contexts Soundness.Results Soundness.Permutations.

(** The paper's closing substitution. Together the values hold the wires [Q]. *)
Fixpoint supplies (m : metric) (sizes : list nat) (env : environment) (G : context) (Q : held) : Prop :=
  match G with
  | [] => Q = []
  | (x, A) :: rest =>
      exists v Q1 Q2, lookup x env = Some v /\ realizes m (denote sizes [] A) v Q1 /\
        supplies m sizes env rest Q2 /\ Permutation Q (Q1 ++ Q2)
  end.

Section Supplies.
  Context {m : metric} {sizes : list nat}.
  Notation supplies := (supplies m sizes).

  Lemma supplies_cons env x A rest v Q1 Q2 :
    lookup x env = Some v -> realizes m (denote sizes [] A) v Q1 -> supplies env rest Q2 ->
    supplies env ((x, A) :: rest) (Q1 ++ Q2).
  Proof. intros. exists v, Q1, Q2. auto. Qed.

  Lemma supplies_rearranged env G Q L : supplies env G Q -> Permutation Q L -> supplies env G L.
  Proof.
    destruct G as [|[x A] G]; simpl; [intros ->; apply Permutation_nil|].
    intros (v & Q1 & Q2 & ? & ? & ? & ?) ?. exists v, Q1, Q2. repeat split; auto. rearrange.
  Qed.

  Lemma supplies_parameters {env G Q} : only_parameters G = true -> supplies env G Q -> Q = [].
  Proof.
    revert Q. induction G as [|[x A] G IH]; simpl; auto. intros Q all (v & Q1 & Q2 & _ & R & S & P). split_conjunctions.
    apply realizes_parameter in R; auto. apply IH in S; auto. subst. now apply Permutation_nil.
  Qed.

  Lemma supplies_insert env x A G :
    forall G' Q, insert x A G = Ok G' -> supplies env G' Q -> supplies env ((x, A) :: G) Q.
  Proof.
    induction G as [|[y B] G IH]; cbn [insert]; intros G' Q ok S; follow ok; auto.
    - apply String.compare_eq_iff in checked as <-. apply same_type_eq in checked0 as <-.
      pose proof S as (v & Q1 & Q2 & found & R & _). rewrite (realizes_parameter _ _ _ checked1 _ _ _ R) in R.
      exact (supplies_cons _ _ _ _ _ _ _ found R S).
    - destruct S as (w & Q1 & Q2 & ? & ? & S & ?). destruct (IH _ _ eq_refl S) as (v & Q3 & Q4 & ? & ? & ? & ?).
      apply supplies_rearranged with (Q3 ++ Q1 ++ Q4); [eauto using supplies_cons|rearrange].
  Qed.

  Lemma supplies_union {env G1 G2 G Q} : union G1 G2 = Ok G -> supplies env G Q ->
    exists Q1 Q2, supplies env G1 Q1 /\ supplies env G2 Q2 /\ Permutation Q (Q1 ++ Q2).
  Proof.
    revert G Q. induction G1 as [|[x A] G1 IH]; cbn [union]; intros G Q ok S; follow ok.
    - now exists [], Q.
    - destruct (supplies_insert _ _ _ _ _ _ ok S) as (v & Q1 & Q2 & ? & ? & rest & ?).
      destruct (IH _ _ eq_refl rest) as (Q3 & Q4 & ? & ? & ?).
      exists (Q1 ++ Q3), Q4. split; [eauto using supplies_cons|split; [auto|rearrange]].
  Qed.

  (** A context is its entries that meet [p], together with the others. *)
  Lemma supplies_filter env (p q : string * type_expr -> bool) G : (forall e, q e = negb (p e)) -> forall Q,
    supplies env G Q <->
    exists Q1 Q2, supplies env (filter p G) Q1 /\ supplies env (filter q G) Q2 /\ Permutation Q (Q1 ++ Q2).
  Proof.
    intros opposite. induction G as [|[x A] G IH]; intros Q.
    { simpl. split; [now exists [], []; subst|]. intros (? & ? & -> & -> & ?). now apply Permutation_nil. }
    cbn [filter]. rewrite opposite. split.
    - intros (v & Q1 & Q2 & ? & ? & S & ?). apply IH in S as (Q3 & Q4 & ? & ? & ?).
      destruct (p (x, A)); [exists (Q1 ++ Q3), Q4|exists Q3, (Q1 ++ Q4)]; cbn [negb];
        (split; [|split]); eauto using supplies_cons; rearrange.
    - intros (Q1 & Q2 & S1 & S2 & ?). destruct (p (x, A)); cbn [negb] in *.
      + destruct S1 as (v & Q3 & Q4 & ? & ? & ? & ?). exists v, Q3, (Q4 ++ Q2).
        repeat split; auto; [apply IH; eauto 6|rearrange].
      + destruct S2 as (v & Q3 & Q4 & ? & ? & ? & ?). exists v, Q3, (Q1 ++ Q4).
        repeat split; auto; [apply IH; eauto 6|rearrange].
  Qed.

  Lemma only_parameters_in G : only_parameters (parameters_in G) = true.
  Proof. apply forallb_forall. intros e kept. now apply filter_In in kept. Qed.

  Lemma supplies_either {env G1 G2 G Q} :
    either G1 G2 = Ok G -> supplies env G Q -> supplies env G1 Q /\ supplies env G2 Q.
  Proof.
    unfold either. intros ok S. follow ok. destruct (supplies_union checked S) as (Q0 & Q1 & S2 & S1 & P).
    pose proof (supplies_parameters (only_parameters_in _) S2) as ->.
    apply supplies_rearranged with (L := Q) in S1; [|now symmetry]. split; auto.
    apply same_list_eq in checked0.
    2: { apply Forall_forall. intros [x A] _ [y B] same. split_conjunctions. f_equal;
      [now apply String.eqb_eq|now apply same_type_eq]. }
    pose proof (fun G => supplies_filter env (fun '(_, A) => is_parameter A) (fun '(_, A) => negb (is_parameter A)) G
                          (fun '(_, _) => eq_refl) Q) as apart.
    apply apart in S1 as (Q2 & Q3 & parameters & linear & ?).
    pose proof (supplies_parameters (only_parameters_in _) parameters) as ->.
    apply apart. exists [], Q3. fold (linear_in G2). rewrite <- checked0. auto.
  Qed.

  Lemma supplies_without env x v G : forall Q,
    supplies env (filter (fun '(y, _) => negb (String.eqb y x)) G) Q ->
    supplies ((x, v) :: env) (filter (fun '(y, _) => negb (String.eqb y x)) G) Q.
  Proof.
    induction G as [|[y B] G IH]; simpl; auto. destruct (String.eqb y x) eqn:same; simpl; auto.
    rewrite same. intros Q (w & Q1 & Q2 & ? & ? & ? & ?). exists w, Q1, Q2. auto.
  Qed.

  Lemma supplies_bind {env G x A rest v L Q} : bind G x A = Ok rest ->
    realizes m (denote sizes [] A) v L -> supplies env rest Q -> supplies ((x, v) :: env) G (L ++ Q).
  Proof.
    unfold bind. intros ok R S.
    apply (supplies_filter _ (fun '(y, _) => String.eqb y x) (fun '(y, _) => negb (String.eqb y x))); [now intros []|].
    exists L, Q. cbv zeta in ok.
    destruct (filter (fun '(y, _) => String.eqb y x) G) as [|[y B] others] eqn:named; follow ok.
    - split; [eapply realizes_parameter|]; eauto using supplies_without.
    - split; [|auto using supplies_without]. apply same_type_eq in checked as <-.
      assert (is_named : In (y, A) [(y, A)]) by now left. rewrite <- named in is_named.
      apply filter_In in is_named as [_ same].
      exists v, L, []. simpl. rewrite same, app_nil_r. auto.
  Qed.

  Lemma supplies_count {env G Q} : supplies env G Q ->
    count m Q = list_sum (map (fun '(_, A) => meaning sizes [] (count_of m A)) G).
  Proof.
    revert Q. induction G as [|[x A] G IH]; simpl; [now intros Q ->|]. intros Q (v & Q1 & Q2 & _ & R & S & P).
    rewrite (count_perm m _ _ P), <- (IH _ S), <- (realizes_count _ _ _ _ _ _ R).
    apply count_app.
  Qed.
End Supplies.

Lemma supplies_next_size {m sizes env G Q} n :
  lacks_level (length sizes) G = true -> supplies m sizes env G Q -> supplies m (sizes ++ [n]) env G Q.
Proof.
  revert Q. induction G as [|[x A] G IH]; simpl; auto. intros Q lacks (v & Q1 & Q2 & ? & R & ? & ?). split_conjunctions.
  exists v, Q1, Q2. repeat split; auto. revert R. apply alike_realizes. eapply denote_only; [|eassumption].
  intros l other. cbv beta in other. rewrite nth_snoc. now destruct (l =? length sizes).
Qed.

(** * Each spelling of #Γ means the sum of the counts *)

Section Spellings.
  Variable sizes : list nat.
  Notation total l := (list_sum (map (meaning sizes []) l)).
  Notation multiples seen := (map (fun '(i, n) => times (Num n) i) seen).

  Lemma meaning_tally i seen : total (multiples (tally i seen)) = meaning sizes [] i + total (multiples seen).
  Proof.
    induction seen as [|[j n] seen IH]; cbn [tally];
      [|destruct (same_index i j) eqn:same; [apply same_index_eq in same as ->|]];
      cbn [map list_sum fold_right] in *; unfold list_sum in *; rewrite ?meaning_times; cbn [meaning];
        rewrite ?N2Nat.inj_succ; lia.
  Qed.

  Lemma meaning_collected counts : forall seen literal,
    meaning sizes [] (collected counts seen literal) = total counts + total (multiples seen) + N.to_nat literal.
  Proof.
    induction counts as [|i counts IH]; intros seen literal; cbn [collected].
    - rewrite meaning_sum_of, map_app, list_sum_app. destruct (N.eqb_spec literal 0); simpl; lia.
    - change (total (i :: counts)) with (meaning sizes [] i + total counts).
      destruct i; rewrite IH, ?meaning_tally; cbn [meaning]; lia.
  Qed.

  Lemma meaning_along_the_treap fuel :
    forall counts, meaning sizes [] (along_the_treap fuel counts) = total (map snd counts).
  Proof.
    induction fuel as [|fuel IH]; intros counts; cbn [along_the_treap]; [apply meaning_sum_of|].
    generalize (root_among (map fst counts)). intros root.
    destruct (skipn root counts) as [|[rank i] later] eqn:rest; [apply meaning_sum_of|].
    rewrite <- (firstn_skipn root counts) at 2. rewrite rest, !meaning_plus, !IH, !map_app, list_sum_app. simpl. lia.
  Qed.
End Spellings.

Lemma meaning_wires_of v {m sizes env G Q} : supplies m sizes env G Q -> meaning sizes [] (wires_of v m G) = count m Q.
Proof.
  intros S. rewrite (supplies_count S). destruct v; cbn [wires_of].
  - rewrite meaning_along_the_treap, !map_map. f_equal. apply map_ext. now intros [].
  - rewrite meaning_collected, map_map. simpl. rewrite !Nat.add_0_r. f_equal. apply map_ext. now intros [].
Qed.
