(** The six rules that concern circuits, each as a fact about values. *)

From PQR Require Export Circuits.Gates Circuits.Reversal.

Section Rules.
  Variables (m : metric) (sizes : list nat).
  Notation "⟪ A ⟫" := (denote sizes [] A).
  Notation "⟦ i ⟧" := (meaning sizes [] i).

  Lemma apply_sound T U e c Qc w Q : is_bundle T = true -> is_bundle U = true ->
    realizes m ⟪TCirc e T U⟫ c Qc -> realizes m ⟪T⟫ w Q -> computes m (Use c (OnWires w)) Q ⟦e⟧ (realizes m ⟪U⟫).
  Proof. intros ? ?. apply circuit_applies; now apply bundle_of_wires. Qed.

  Lemma box_sound T U e f : is_bundle T = true -> is_bundle U = true ->
    (forall w Q, realizes m ⟪T⟫ w Q -> computes m (Call f [Forcing; Calling w]) Q ⟦e⟧ (realizes m ⟪U⟫)) ->
    exists inputs k D outputs k', labelled (layout sizes [] (shape_of T)) 0 = (inputs, k) /\
      runs (Call f [Forcing; Calling inputs]) k D outputs k' /\ realizes m ⟪TCirc e T U⟫ (VCircuit inputs D outputs) [].
  Proof.
    intros ? _. rewrite <- blank_denote.
    now apply (function_boxes _ _ _ _ (fun w => Call f [Forcing; Calling w])), bundle_of_wires.
  Qed.

  Lemma gate_sound name g size depths angle : lookup name gates = Some g -> length depths = length (input_kinds g) ->
    realizes m ⟪gate_type m name g size depths⟫
      (one_gate name angle (has_inverse g)
         (gate_layout (has_size g) ⟦size⟧ (input_kinds g)) (gate_layout (has_size g) ⟦size⟧ (output_kinds g))) [].
  Proof.
    intros _ [kinds given]%combine_parts. unfold gate_type.
    set (cost := weight_index _ _ _). set (deepest := plus _ cost).
    set (T := gate_bundle _ _ _ (combine _ _)). set (U := gate_bundle _ _ _ (map _ _)).
    assert (laid_out : gate_layout (has_size g) ⟦size⟧ (input_kinds g) = blank ⟪T⟫)
      by (subst T; now rewrite blank_denote, layout_gate_bundle, kinds).
    assert (laid_out' : gate_layout (has_size g) ⟦size⟧ (output_kinds g) = blank ⟪U⟫)
      by (subst U; now rewrite blank_denote, layout_gate_bundle, map_map, map_id).
    rewrite laid_out, laid_out'.
    destruct (one_gate_spec name angle (has_inverse g) ⟪T⟫ ⟪U⟫) as (a & b & -> & shaped & shaped' & linear).
    apply circuit_of_typed with (if is_depth m then ⟦max_of depths⟧ else 0) (if is_depth m then ⟦deepest⟧ else 0);
      try apply bundle_of_wires, is_bundle_gate_bundle; try assumption.
    - apply allowed_gate_bundle. rewrite given, meaning_max_of. apply Forall_forall. intros d inside.
      destruct (is_depth m); [|reflexivity]. now apply le_deepest.
    - apply allowed_gate_bundle. rewrite !Forall_map. now apply Forall_forall.
    - intros start shallow. rewrite (size_of_one _ _ _ _ _ linear). set (op := Operation _ _ _).
      pose proof (finish_le m start op _ shallow) as ended.
      assert (weighs : ⟦cost⟧ = weight m (gate_of op)) by apply meaning_weight_index.
      replace (delay m op) with (if is_depth m then ⟦cost⟧ else 0) in ended by now destruct m.
      assert (⟦deepest⟧ = ⟦max_of depths⟧ + ⟦cost⟧) by apply meaning_plus. rewrite <- weighs. split.
      + destruct (is_depth m).
        * destruct (Nat.eqb_spec ⟦cost⟧ 0) as [|heavy]; [lia|]. destruct (_ && _) eqn:just_ends; [|lia].
          apply andb_prop in just_ends as [_ free%is_literal_eq]. now rewrite free in heavy.
        * unfold has_shape in *. rewrite blank_denote in shaped, shaped'. rewrite meaning_plus, meaning_maximum.
          now rewrite (wire_count_of_shape m sizes T a), (wire_count_of_shape m sizes U b)
            by (assumption || apply is_bundle_gate_bundle).
      + intros w output. cbn [fold_left]. unfold after. destruct (among_spec w (gives op)); [|contradiction].
        destruct (is_depth m); lia.
  Qed.

  Lemma declared_sound name T d : is_bundle T = true ->
    let kept := layout sizes [] (shape_of T) in
    realizes m ⟪starting_at m d (plus (count_of m T) (weight_index m name (is_literal 0 (count_of bits T)))) T T⟫
      (one_gate name [] (wire_count bits (wires kept) =? 0) kept kept) [].
  Proof.
    intros bundle. cbv zeta.
    rewrite (wire_count_of_shape bits sizes T) by (assumption || rewrite <- blank_denote; apply blank_has_shape).
    rewrite <- blank_denote.
    destruct (one_gate_spec name [] (⟦count_of bits T⟧ =? 0) ⟪T⟫ ⟪T⟫) as (a & b & -> & shaped & shaped' & linear).
    unfold has_shape in *. rewrite blank_denote in *. apply fits_starting_at; auto. split; auto.
    rewrite (size_of_one_from_zero _ _ _ _ linear), !(wire_count_of_shape m sizes T), Nat.max_id by assumption.
    rewrite meaning_plus, (meaning_weight_index _ _ _ []). apply Nat.add_le_mono_l.
    destruct (is_literal 0 _) eqn:no_bit; [now rewrite (is_literal_eq _ _ no_bit)|].
    destruct m, (_ =? 0); simpl; lia.
  Qed.

  Lemma when_sound T U e d a op b Q : is_bundle T = true -> is_bundle U = true -> at_depth U ZERO = at_depth T ZERO ->
    realizes m ⟪TCirc e T U⟫ (VCircuit a [op] b) Q ->
    let both := TTensor [TWire Bit ZERO; at_depth T ZERO] in
    realizes m ⟪starting_at m d (plus (count_of m (TWire Bit ZERO)) e) both both⟫ (under_a_bit a op b) [].
  Proof.
    intros bundle bundle' same%(f_equal shape_of) fit%written_circuit_fits both; auto. rewrite !shape_at_depth in same.
    apply under_a_bit_fits in fit as (a' & C & b' & -> & fit). rewrite same in fit.
    apply fits_starting_at; rewrite ?meaning_plus; simpl; rewrite ?is_bundle_at_depth, ?bundle, ?shape_at_depth; auto.
    unfold wire_count in fit. simpl in fit. now destruct (is_counted m Bit).
  Qed.

  Lemma inverse_sound T U e d a C b Q : is_bundle T = true -> is_bundle U = true -> weighs_inverses_alike m = true ->
    realizes m ⟪TCirc e T U⟫ (VCircuit a C b) Q ->
    realizes m ⟪starting_at m d (if is_reversibility m then times TWO e else e) U T⟫ (VCircuit b (inverse_of C) a) [].
  Proof.
    intros bundle bundle' alike [? ? linear small]%written_circuit_fits; auto.
    apply fits_starting_at; auto. split; auto using typed_inverse. rewrite (size_inverse _ _ _ _ alike linear).
    destruct (is_reversibility m); rewrite ?meaning_times, ?meaning_two; lia.
  Qed.
End Rules.
