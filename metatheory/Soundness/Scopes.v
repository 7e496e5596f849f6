(** The sizes that meet an index context, and what a true goal says at them. *)

From PQR Require Export Checker.Scopes Soundness.Types.

Inductive meets : scope -> list nat -> Prop :=
| meets_empty name : meets (Empty name) []
| meets_extend s x limit sizes n :
    meets s sizes -> (forall i, limit = Some i -> n < meaning sizes [] i) -> meets (Extend s x limit) (sizes ++ [n])
| meets_given s c sizes : meets s sizes -> meaning sizes [] c <> 0 -> meets (Given s c) sizes.

Lemma meets_perhaps_given s condition sizes :
  meets s sizes -> (forall c, condition = Some c -> meaning sizes [] c <> 0) -> meets (perhaps_given s condition) sizes.
Proof. destruct condition; simpl; auto using meets_given. Qed.

Lemma meets_levels s sizes : meets s sizes -> levels s = length sizes.
Proof. induction 1; simpl; rewrite ?app_length; simpl; lia. Qed.

Lemma same_scope_eq s : forall s', same_scope s s' = true -> s = s'.
Proof.
  induction s; intros [] same; try discriminate; simpl in same; split_conjunctions; f_equal;
    auto using same_index_eq, (same_option_eq _ same_index_eq); now apply String.eqb_eq.
Qed.

Lemma for_all_app first rest P : forall sizes,
  for_all (first ++ rest) sizes P -> for_all first sizes (fun sizes => for_all rest sizes P).
Proof. induction first as [|[] first]; simpl; auto. Qed.

Lemma for_all_meets s sizes : meets s sizes -> forall P, for_all (entries_of s) [] P -> P sizes.
Proof.
  induction 1; simpl; intros P all; auto; apply for_all_app, IHmeets in all.
  - destruct limit; simpl in all; auto.
  - simpl in all; auto.
Qed.

Lemma at_most_under_true entries i j sizes :
  Forall is_true (at_most_under entries i j) -> (forall P, for_all entries [] P -> P sizes) ->
  meaning sizes [] i <= meaning sizes [] j.
Proof.
  unfold at_most_under. intros goals reached. destruct (same_index i j) eqn:same.
  { now apply same_index_eq in same as ->. }
  destruct (_ || _) eqn:literal.
  - destruct i, j; try discriminate. apply N.leb_le in literal. simpl. lia.
  - apply Forall_inv, reached in goals. exact goals.
Qed.

Section AtSizes.
  Context {s : scope} {sizes : list nat} (met : meets s sizes).

  Lemma at_most_true {i j} : Forall is_true (at_most s i j) -> meaning sizes [] i <= meaning sizes [] j.
  Proof. intros goals. eapply at_most_under_true; [exact goals|now apply for_all_meets]. Qed.

  Lemma equal_true {i j} : Forall is_true (equal s i j) -> meaning sizes [] i = meaning sizes [] j.
  Proof.
    unfold equal. intros goals. destruct (same_index i j) eqn:same; [now apply same_index_eq in same as ->|].
    apply Forall_inv, (for_all_meets _ _ met) in goals. exact goals.
  Qed.

  Lemma holds_true {c} : Forall is_true (holds s (Some c)) -> meaning sizes [] c <> 0.
  Proof. intros goals. apply at_most_true in goals. rewrite meaning_one in goals. lia. Qed.

  Lemma sends_opening n : sends (opening s) (sizes ++ [n]) [] sizes [n].
  Proof.
    unfold opening. rewrite (meets_levels _ _ met). split; cbn [for_free for_bound].
    - intros l. destruct (Nat.ltb_spec l (length sizes)); simpl; [now apply app_nth1|now rewrite nth_overflow].
    - intros [|[|k]]; simpl; auto. apply nth_middle.
  Qed.

  (** What is well formed does not depend on later sizes. *)
  Lemma denote_type_in A later : type_in s A = true -> alike (denote (sizes ++ later) [] A) (denote sizes [] A).
  Proof.
    unfold type_in. rewrite (meets_levels _ _ met). intros formed. split_conjunctions.
    eapply denote_only; [|eassumption]. intros l below. now apply app_nth1, Nat.ltb_lt.
  Qed.
End AtSizes.
