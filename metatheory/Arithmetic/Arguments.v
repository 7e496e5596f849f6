(** Proves a goal as a script does: from its context, some facts and its denial, by a refutation. *)

From PQR Require Export Arithmetic.Refutations Checker.Goals.

(** The kernel's facts, about [max[k<limit] body] or [sum[k<limit] body], and its laws.
    [linear] needs no form, as products are always multiplied out. *)
Inductive fact :=
| Attained (limit body : index)
| Bounds (limit body position : index)
| Upper (limit body F : index)
| Lower (limit body F : index)
| Termwise (limit body limit' body' : index)
| Product (a b c d : index)
| Exponents (c i j k : index)
| Bases (c c' i : index)
| Growth (c c' i j : index).

Inductive argument :=
| Refute (r : refutation)
| Using (f : fact) (rest : argument)
| UsingGiven (f : fact) (premise rest : argument).

Local Notation both := (operate Min).
Local Notation below := (operate Below).
Local Notation within := (operate AtMost).
Local Notation same := (operate Equal).
Local Notation power := (operate Power).
Local Notation implies a b := (maximum (negation a) b).

(** As the kernel builds it. [Free next] is the first variable that is not in scope. *)
Definition statement_of (next : nat) (f : fact) : index :=
  match f with
  | Attained limit body =>
      let term := Range MaxOver limit body in
      maximum (same term ZERO) (both (below (Free next) limit) (same term (instantiate body (Free next))))
  | Bounds limit body h => implies (below h limit) (within (instantiate body h) (Range MaxOver limit body))
  | Upper limit body F => within (Range SumOver limit body) (instantiate F limit)
  | Lower limit body F => within (instantiate F limit) (plus (Range SumOver limit body) (instantiate F ZERO))
  | Termwise limit body limit' body' =>
      implies (within limit limit') (within (Range SumOver limit body) (Range SumOver limit' body'))
  | Product a b c d =>
      implies (both (within a b) (within c d)) (within (plus (times a d) (times b c)) (plus (times a c) (times b d)))
  | Exponents c i j k =>
      let product := times (power c i) (power c j) in
      implies (within TWO c) (both (implies (within (plus i j) k) (within product (power c k)))
                                   (implies (within k (plus i j)) (within (power c k) product)))
  | Bases c c' i => same (times (power c i) (power c' i)) (power (times c c') i)
  | Growth c c' i j =>
      implies (within TWO c) (implies (both (within c c') (within i j)) (within (power c i) (power c' j)))
  end.

(** What a fact is given: for each [Free next] below the first index, the second is at most the third. *)
Definition premise_of (next : nat) (f : fact) : option (index * index * index) :=
  let at_next body := instantiate body (Free next) in
  let after_next F := instantiate F (plus (Free next) ONE) in
  match f with
  | Upper limit body F => Some (limit, plus (at_next F) (at_next body), after_next F)
  | Lower limit body F => Some (limit, after_next F, plus (at_next F) (at_next body))
  | Termwise limit body _ body' => Some (limit, at_next body, at_next body')
  | _ => None
  end.

(** The indices that must mean the same once there is another variable. *)
Definition parts_of (f : fact) : list index :=
  match f with
  | Attained limit body => [limit; body]
  | Upper limit body other | Lower limit body other | Termwise limit body _ other => [limit; body; other]
  | _ => []
  end.

Definition are_before (next : nat) : list index -> bool := forallb (only (fun l => l <? next) (fun _ => true)).

(** [context] has the conditions of the index context, and [asserted] the denial and the facts so far. *)
Fixpoint check_argument (next : nat) (context asserted : list index) (a : argument) : option (list conflict) :=
  match a with
  | Refute r => check_refutation (context ++ asserted) r
  | Using f rest =>
      let asserted' := asserted ++ [statement_of next f] in
      match f, premise_of next f with
      | _, Some _ => None
      | Attained _ _, None =>
          if are_before next (parts_of f ++ context ++ asserted) then check_argument (S next) context asserted' rest
          else None
      | _, None => check_argument next context asserted' rest
      end
  | UsingGiven f premise rest =>
      do (limit, smaller, larger) <- premise_of next f;
      if are_before next (parts_of f ++ context) then
        do first <- check_argument (S next) (context ++ [Op Below (Free next) limit]) [Op Below larger smaller] premise;
        option_map (app first) (check_argument next context (asserted ++ [statement_of next f]) rest)
      else None
  end.

Fixpoint check_under (entries : list entry) (next : nat) (context : list index) (denial : index) (a : argument) :=
  match entries with
  | [] => check_argument next context [denial] a
  | AnySize :: rest => check_under rest (S next) context denial a
  | SizeBelow limit :: rest =>
      if are_before next [limit] then check_under rest (S next) (context ++ [Op Below (Free next) limit]) denial a
      else None
  | Provided c :: rest => if are_before next [c] then check_under rest next (context ++ [c]) denial a else None
  end.

Definition denial_of (g : goal) : index :=
  match related g with
  | IsAtMost => Op Below (right_side g) (left_side g)
  | IsEqual => Op Unequal (left_side g) (right_side g)
  end.

(** Gives the conflicts that the argument postpones. *)
Definition check_goal (g : goal) : argument -> option (list conflict) := check_under (given g) 0 [] (denial_of g).

(** * Soundness *)

Definition ignores_later (sizes : list nat) (i : index) : Prop :=
  forall later positions, meaning (sizes ++ later) positions i = meaning sizes positions i.

Lemma are_before_sound sizes l : are_before (length sizes) l = true -> Forall (ignores_later sizes) l.
Proof.
  unfold are_before. rewrite forallb_forall, Forall_forall. intros H i among later positions.
  eapply meaning_only; [|apply H, among|reflexivity]. intros level ?%Nat.ltb_lt. now apply app_nth1.
Qed.

Lemma still_hold sizes later l :
  Forall (ignores_later sizes) l -> Forall (holds_at sizes) l -> Forall (holds_at (sizes ++ later)) l.
Proof. rewrite !Forall_forall. unfold holds_at. intros same H i among. rewrite same; auto. Qed.

Lemma meaning_next sizes n positions : meaning (sizes ++ [n]) positions (Free (length sizes)) = n.
Proof. apply nth_middle. Qed.

Lemma holds_implies sizes a b : holds_at sizes (implies a b) <-> (holds_at sizes a -> holds_at sizes b).
Proof. unfold holds_at. autorewrite with meaning. lia. Qed.

Local Hint Rewrite meaning_operate meaning_next : meaning.

Local Ltac by_arithmetic := cbn [meaning operator] in *; compare_naturals; lia.

Lemma attained_holds sizes limit body : Forall (ignores_later sizes) [limit; body] ->
  exists w, holds_at (sizes ++ [w]) (statement_of (length sizes) (Attained limit body)).
Proof.
  intros [L [B _]%Forall_cons_iff]%Forall_cons_iff.
  assert (term : forall w, meaning (sizes ++ [w]) [] (Range MaxOver limit body)
                           = meaning sizes [] (Range MaxOver limit body)) by auto using meaning_range_ext.
  destruct (fact_attained (meaning sizes [] limit) (fun k => meaning sizes [k] body)) as [|(w & ? & ?)];
    [exists 0|exists w]; unfold holds_at; cbn [statement_of]; autorewrite with meaning;
    rewrite term, L, B; by_arithmetic.
Qed.

Lemma unconditional_fact_holds sizes next f : premise_of next f = None ->
  match f with Attained _ _ => True | _ => holds_at sizes (statement_of next f) end.
Proof.
  pose (value := meaning sizes []).
  destruct f; try easy; intros _; cbn [statement_of]; rewrite ?holds_implies; unfold holds_at; autorewrite with meaning.
  - pose proof (fact_bounds (value limit) (fun k => meaning sizes [k] body) (value position)).
    subst value. by_arithmetic.
  - pose proof (fact_product (value a) (value b) (value c) (value d)). subst value. by_arithmetic.
  - pose proof (fact_exponents (value c) (value i) (value j) (value k)). subst value. by_arithmetic.
  - pose proof (fact_bases (value c) (value c') (value i)). subst value. by_arithmetic.
  - pose proof (fact_growth (value c) (value c') (value i) (value j)). subst value. by_arithmetic.
Qed.

Lemma conditional_fact_holds sizes f limit smaller larger :
  premise_of (length sizes) f = Some (limit, smaller, larger) -> Forall (ignores_later sizes) (parts_of f) ->
  (forall k, k < meaning (sizes ++ [k]) [] limit ->
     meaning (sizes ++ [k]) [] smaller <= meaning (sizes ++ [k]) [] larger) ->
  holds_at sizes (statement_of (length sizes) f).
Proof.
  destruct f; try easy; intros [= <- <- <-] [L [B [O _]%Forall_cons_iff]%Forall_cons_iff]%Forall_cons_iff premise;
    cbn [statement_of]; rewrite ?holds_implies; unfold holds_at; autorewrite with meaning; cbn [operator meaning];
    rewrite !b2n_holds, !Nat.leb_le.
  1: apply (fact_upper _ _ (fun k => meaning sizes [k] F)).
  2: apply (fact_lower _ _ (fun k => meaning sizes [k] F)).
  3: apply fact_termwise.
  all: intros k; specialize (premise k);
    try change (Op Plus (Free (length sizes)) ONE) with (plus (Free (length sizes)) ONE) in premise;
    autorewrite with meaning in premise; now rewrite L, B, !O in premise.
Qed.

Lemma check_argument_sound a : forall sizes context asserted postponed,
  check_argument (length sizes) context asserted a = Some postponed -> Forall is_impossible postponed ->
  Forall (holds_at sizes) context -> Forall (holds_at sizes) asserted -> False.
Proof.
  assert (longer : forall (sizes : list nat) n, S (length sizes) = length (sizes ++ [n]))
    by (intros; now rewrite last_length).
  assert (snoc : forall (P : index -> Prop) l x, Forall P l -> P x -> Forall P (l ++ [x]))
    by (intros; apply Forall_app; auto).
  induction a as [r|f rest IH|f premise IHpremise rest IH]; intros sizes context asserted postponed;
    cbn [check_argument]; intros H later C A.
  - apply (check_refutation_sound _ _ _ sizes H later), Forall_app. auto.
  - pose proof (unconditional_fact_holds sizes (length sizes) f) as holding.
    destruct f; cbn [premise_of] in H; try discriminate H; try (apply (IH _ _ _ _ H); now auto).
    destruct (are_before _ _) eqn:E; [|easy]. apply are_before_sound, Forall_app in E as [parts [? ?]%Forall_app].
    destruct (attained_holds _ _ _ parts) as [w attained]. rewrite (longer _ w) in H.
    apply (IH _ _ _ _ H); auto using still_hold.
  - destruct (premise_of _ f) as [[[limit smaller] larger]|] eqn:P; [|easy].
    destruct (are_before _ _) eqn:E; [|easy]. apply are_before_sound, Forall_app in E as [parts ?].
    destruct (check_argument _ _ _ premise) as [first|] eqn:F; [|easy].
    destruct (check_argument _ _ _ rest) eqn:R; [|easy].
    injection H as <-. apply Forall_app in later as [? ?]. apply (IH _ _ _ _ R); auto. apply snoc; [assumption|].
    apply (conditional_fact_holds _ _ _ _ _ P parts). intros k in_range. apply Nat.nlt_ge. intros denial.
    rewrite (longer _ k) in F. apply (IHpremise _ _ _ _ F); [assumption| |repeat constructor; now apply holds_below].
    apply snoc; [now apply still_hold|]. apply holds_below. now rewrite meaning_next.
Qed.

Lemma check_under_sound denial a postponed (P : list nat -> Prop) : Forall is_impossible postponed ->
  (forall sizes, ~ holds_at sizes denial -> P sizes) ->
  forall entries sizes context, check_under entries (length sizes) context denial a = Some postponed ->
  (forall later, Forall (holds_at (sizes ++ later)) context) -> for_all entries sizes P.
Proof.
  intros possible conclude.
  induction entries as [|[|limit|c] entries IH]; intros sizes context; cbn [check_under for_all].
  - intros H C. apply conclude. intros denied. specialize (C []). rewrite app_nil_r in C.
    apply (check_argument_sound _ _ _ _ _ H); auto.
  - intros H C n. apply (IH _ context); [now rewrite last_length|]. intros later. now rewrite <- app_assoc.
  - destruct (are_before _ _) eqn:E; [apply are_before_sound, Forall_inv in E|easy]. intros H C n small.
    eapply IH; [rewrite last_length; exact H|]. intros later. rewrite <- app_assoc. apply Forall_app. split; [apply C|].
    repeat constructor. apply holds_below. rewrite E. simpl. now rewrite nth_middle.
  - destruct (are_before _ _) eqn:E; [apply are_before_sound, Forall_inv in E|easy]. intros H C holding.
    apply (IH _ _ H). intros later. apply Forall_app. split; [apply C|].
    repeat constructor. unfold holds_at. now rewrite E.
Qed.

Theorem check_goal_sound g a postponed : check_goal g a = Some postponed -> Forall is_impossible postponed -> is_true g.
Proof.
  intros H later. refine (check_under_sound _ _ _ _ later _ _ [] _ H _); [|constructor].
  intros sizes. unfold denial_of, holds_at. destruct (related g); by_arithmetic.
Qed.
