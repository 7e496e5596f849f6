(** The size of one circuit after another. A width is the peak number of counted wires that are alive. *)

From PQR Require Export Checker.Metrics Circuits.Typing.

Definition composed (m : metric) (a b : nat) := if adds_up m then a + b else Nat.max a b.

Lemma wire_count_app m a b : wire_count m (a ++ b) = wire_count m a + wire_count m b.
Proof. unfold wire_count. now rewrite filter_app, app_length. Qed.

Lemma wire_count_perm m a b : Permutation a b -> wire_count m a = wire_count m b.
Proof. unfold wire_count. induction 1; simpl; repeat destruct (is_counted _ _); simpl; congruence. Qed.

Lemma wire_count_uncounted m ws : (forall k, is_counted m k = false) -> wire_count m ws = 0.
Proof. intros H. unfold wire_count. induction ws; simpl; now rewrite ?H. Qed.

(** The most counted wires that are alive between two operations, when [alive] are at the start. *)
Fixpoint peak (m : metric) (alive : nat) (ops : list operation) : nat :=
  match ops with
  | [] => alive
  | op :: rest => Nat.max alive (peak m (alive + wire_count m (gives op) - wire_count m (takes op)) rest)
  end.

Lemma peak_start m alive C : alive <= peak m alive C.
Proof. destruct C; simpl; lia. Qed.

Lemma peak_step m inputs op idle rest : Permutation inputs (takes op ++ idle) ->
  peak m (wire_count m inputs) (op :: rest) =
  Nat.max (wire_count m inputs) (peak m (wire_count m (gives op ++ idle)) rest).
Proof. intros P. simpl. do 2 f_equal. rewrite (wire_count_perm _ _ _ P), !wire_count_app. lia. Qed.

Theorem width_is_peak m inputs C outputs :
  typed inputs C outputs -> width_of m inputs C = peak m (wire_count m inputs) C.
Proof.
  intros H. unfold width_of. set (next := fun '(_, _) (_ : operation) => _).
  enough (general : forall so_far, (Z.of_nat (wire_count m inputs) <= so_far)%Z ->
    fst (fold_left next C (so_far, Z.of_nat (wire_count m inputs))) =
    Z.max so_far (Z.of_nat (peak m (wire_count m inputs) C))).
  { rewrite general by lia. pose proof (peak_start m (wire_count m inputs) C). lia. }
  induction H as [|inputs op idle rest outputs _ P _ IH]; intros so_far enough; [simpl; lia|].
  rewrite (peak_step _ _ _ _ _ P). cbn [fold_left next].
  pose proof (peak_start m (wire_count m (gives op ++ idle)) rest).
  pose proof (wire_count_app m (gives op) idle). apply (wire_count_perm m) in P. rewrite wire_count_app in P.
  replace (Z.of_nat (wire_count m inputs) + _)%Z with (Z.of_nat (wire_count m (gives op ++ idle))) by lia.
  rewrite IH; lia.
Qed.

Lemma peak_app m inputs C middle D : typed inputs C middle ->
  peak m (wire_count m inputs) (C ++ D) = Nat.max (peak m (wire_count m inputs) C) (peak m (wire_count m middle) D).
Proof.
  induction 1 as [inputs middle _ P|inputs op idle rest middle _ P _ IH]; cbn [app].
  - rewrite (wire_count_perm _ _ _ P). pose proof (peak_start m (wire_count m middle) D). simpl. lia.
  - rewrite !(peak_step _ _ _ _ _ P), IH. lia.
Qed.

Lemma peak_end m inputs C outputs : typed inputs C outputs -> wire_count m outputs <= peak m (wire_count m inputs) C.
Proof. intros H. pose proof (peak_app m _ _ _ [] H) as E. rewrite app_nil_r in E. simpl in E. lia. Qed.

Lemma depth_of_app m C D : forall depths,
  depth_of m depths (C ++ D) = Nat.max (depth_of m depths C) (depth_of m (fold_left (after m) C depths) D).
Proof. induction C; intros; simpl; rewrite ?IHC; lia. Qed.

Lemma size_nil m depths inputs : size m depths inputs [] = wire_count m inputs.
Proof. destruct m; [apply Nat2Z.id|..]; now rewrite wire_count_uncounted. Qed.

Lemma size_perm m depths inputs inputs' C :
  Permutation inputs inputs' -> size m depths inputs C = size m depths inputs' C.
Proof. intros P. destruct m; try reflexivity. simpl. unfold width_of. now rewrite (wire_count_perm _ _ _ P). Qed.

Lemma size_app m depths inputs C middle D outputs : typed inputs C middle -> typed middle D outputs ->
  size m depths inputs (C ++ D) = composed m (size m depths inputs C) (size m (fold_left (after m) C depths) middle D).
Proof.
  intros first second. destruct m; unfold composed; simpl.
  - erewrite !width_is_peak by eauto using typed_app. now apply peak_app.
  - now rewrite map_app, list_sum_app.
  - apply depth_of_app.
  - now rewrite map_app, list_max_app.
Qed.

Lemma size_counts m depths inputs C outputs : typed inputs C outputs ->
  wire_count m inputs <= size m depths inputs C /\ wire_count m outputs <= size m depths inputs C.
Proof.
  intros H. destruct m; [|rewrite !wire_count_uncounted by reflexivity; lia..].
  simpl. rewrite (width_is_peak _ _ _ _ H). auto using peak_start, peak_end.
Qed.
