(** Types of wires as a certificate writes them, and the circuits of the type [starting_at]. *)

From PQR Require Export Soundness.Types Circuits.Boxes Circuits.Depths.

Lemma cells_ext n f g : (forall k, f k = g k) -> cells n f = cells n g.
Proof. intros same. induction n; simpl; congruence. Qed.

Lemma Forall_concat_below {A} (P : A -> Prop) n part : (forall k, Forall P (part k)) -> Forall P (concat_below n part).
Proof. intros each. induction n; simpl; [constructor|now apply Forall_app]. Qed.

Lemma bundle_of_wires sizes T : is_bundle T = true -> forall positions, of_wires (denote sizes positions T).
Proof.
  induction T using type_expr_nested_ind; simpl; intros bundle ps; try discriminate; auto.
  induction H; simpl in *; split_conjunctions; auto.
Qed.

Lemma blank_denote sizes T : forall positions, blank (denote sizes positions T) = layout sizes positions (shape_of T).
Proof.
  induction T using type_expr_nested_ind; simpl; intros ps; auto using cells_ext. induction H; simpl; f_equal; auto.
Qed.

Lemma is_bundle_at_depth T : forall d, is_bundle (at_depth T d) = is_bundle T.
Proof. induction T using type_expr_nested_ind; simpl; intros; auto. induction H; simpl; f_equal; auto. Qed.

Lemma shape_at_depth T : forall d, shape_of (at_depth T d) = shape_of T.
Proof. induction T using type_expr_nested_ind; simpl; intros; f_equal; auto. induction H; simpl; f_equal; auto. Qed.

Lemma allowed_at_depth sizes (P : nat -> Prop) T : forall positions d,
  P (meaning sizes positions d) -> Forall P (allowed_depths (denote sizes positions (at_depth T d))).
Proof.
  induction T using type_expr_nested_ind; simpl; intros; auto.
  - induction H; simpl; [constructor|apply Forall_app; auto].
  - apply Forall_concat_below. intros k. apply IHT. now rewrite (meaning_renumber _ _ _ _ positions).
Qed.

Lemma wire_count_of_shape m sizes T v : is_bundle T = true -> same_shape (layout sizes [] (shape_of T)) v = true ->
  wire_count m (wires v) = meaning sizes [] (count_of m T).
Proof.
  intros bundle. pose proof (bundle_of_wires sizes T bundle []) as plain.
  rewrite <- blank_denote. intros (Q & R & _)%(shape_realizes m _ plain).
  now rewrite <- (realizes_count _ _ _ _ _ _ R), <- (realizes_wires _ _ _ _ plain R).
Qed.

Lemma fits_starting_at m sizes d e T U inputs C outputs : is_bundle T = true -> is_bundle U = true ->
  fits m (meaning sizes [] e) (layout sizes [] (shape_of T)) (layout sizes [] (shape_of U)) inputs C outputs ->
  realizes m (denote sizes [] (starting_at m d e T U)) (VCircuit inputs C outputs) [].
Proof.
  intros bundle bundle' [shaped shaped' linear small]. unfold starting_at. cbn [denote].
  set (start := if is_depth m then d else ZERO). set (ending := if is_depth m then plus d e else ZERO).
  apply circuit_of_typed with (meaning sizes [] start) (meaning sizes [] ending); unfold has_shape;
    try apply bundle_of_wires; rewrite ?is_bundle_at_depth, ?blank_denote, ?shape_at_depth; auto using allowed_at_depth.
  intros depths shallow. pose proof (size_from_start _ _ _ _ _ _ _ linear small shallow) as bounded.
  subst start ending. destruct (is_depth m); now rewrite !meaning_plus.
Qed.

Lemma written_circuit_fits m sizes e T U inputs C outputs Q : is_bundle T = true -> is_bundle U = true ->
  realizes m (denote sizes [] (TCirc e T U)) (VCircuit inputs C outputs) Q ->
  fits m (meaning sizes [] e) (layout sizes [] (shape_of T)) (layout sizes [] (shape_of U)) inputs C outputs.
Proof. intros ? ?. rewrite <- !blank_denote. apply circuit_fits; now apply bundle_of_wires. Qed.
