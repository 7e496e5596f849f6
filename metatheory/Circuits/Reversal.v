(** The inverse of a circuit is as large as the circuit, but for the formal inverses in it. *)

From PQR Require Export Circuits.Depths Soundness.Indices.

Definition inverse_operation (op : operation) : operation :=
  Operation (inverse_gate (gate_of op)) (gives op) (takes op).

Lemma inverse_of_cons op rest : inverse_of (op :: rest) = inverse_of rest ++ [inverse_operation op].
Proof. reflexivity. Qed.

Lemma typed_inverse_operation inputs op idle : NoDup inputs -> Permutation inputs (takes op ++ idle) ->
  NoDup (gives op ++ idle) -> typed (gives op ++ idle) [inverse_operation op] inputs.
Proof. intros. apply typed_seq with idle; auto. constructor; eauto using Permutation_NoDup, Permutation_sym. Qed.

Lemma typed_inverse inputs C outputs : typed inputs C outputs -> typed outputs (inverse_of C) inputs.
Proof.
  induction 1; [constructor; eauto using Permutation_NoDup, Permutation_sym|].
  rewrite inverse_of_cons. eauto using typed_app, typed_inverse_operation, typed_inputs_distinct.
Qed.

Lemma lookup_in {A} x (table : list (string * A)) a : lookup x table = Some a -> In (x, a) table.
Proof.
  induction table as [|[y b]]; simpl; [discriminate|]. destruct (String.eqb_spec x y); [left; congruence|auto].
Qed.

Lemma weight_inverse m g :
  weighs_inverses_alike m = true -> is_reversibility m = false -> weight m (inverse_gate g) = weight m g.
Proof.
  unfold weighs_inverses_alike, inverse_gate. rewrite forallb_forall. intros alike plain.
  destruct (lookup _ _) as [name|] eqn:found; [|now destruct m].
  assert (same : weight_index m name true = weight_index m (gate_name g) true).
  { apply lookup_in, in_app_or in found as [paired|([a b] & [= -> ->] & paired)%in_map_iff];
      now apply alike, same_index_eq in paired. }
  destruct m; try discriminate; simpl in *; congruence.
Qed.

Lemma reversibility_inverse g : weight Reversibility (inverse_gate g) <= 2 * weight Reversibility g.
Proof. unfold inverse_gate. destruct (lookup _ _); simpl; destruct (reversible g), (inverted g); simpl; lia. Qed.

Lemma peak_inverse m inputs C outputs : typed inputs C outputs ->
  peak m (wire_count m outputs) (inverse_of C) = peak m (wire_count m inputs) C.
Proof.
  induction 1 as [? ? _ P|inputs op idle rest outputs _ P linear IH]; [symmetry; apply wire_count_perm, P|].
  rewrite inverse_of_cons, (peak_app _ _ _ _ _ (typed_inverse _ _ _ linear)), IH, (peak_step _ _ _ _ _ P).
  rewrite (peak_step m _ (inverse_operation op) idle) by reflexivity. simpl. rewrite (wire_count_perm _ _ _ P).
  pose proof (peak_start m (wire_count m (gives op ++ idle)) rest). lia.
Qed.

(** Time runs backwards from [bound]: on each wire, the depths from the two ends add up to no more. *)
Lemma depths_reversed m bound inputs C outputs : (forall op, delay m (inverse_operation op) = delay m op) ->
  typed inputs C outputs -> forall forwards backwards,
  (forall w, forwards w <= bound) -> depth_of m forwards C <= bound ->
  (forall w, In w outputs -> fold_left (after m) C forwards w + backwards w <= bound) ->
  depth_of m backwards (inverse_of C) <= bound /\
  forall w, In w inputs -> forwards w + fold_left (after m) (inverse_of C) backwards w <= bound.
Proof.
  intros alike. induction 1 as [? ? _ P|inputs op idle rest outputs _ P linear IH];
    intros forwards backwards shallow deep meet.
  - simpl. split; [lia|]. intros w. rewrite P. apply meet.
  - pose proof (finish_within _ _ _ _ _ shallow deep) as ended.
    destruct (IH (after m forwards op) backwards) as [deep' meet']; [auto using after_within|simpl in deep; lia|auto|].
    rewrite inverse_of_cons, depth_of_app, fold_left_app. set (back := fold_left _ (inverse_of rest) _) in *.
    assert (across : list_max (map back (gives op)) <= bound - finish m forwards op).
    { apply deepest_le. intros w given. specialize (meet' w (in_or_app _ _ _ (or_introl given))).
      unfold after in meet'. destruct (among_spec w (gives op)); [lia|contradiction]. }
    simpl. unfold after at 1. unfold finish in *. rewrite alike. simpl. split; [destruct (_ =? 0); lia|].
    intros w. rewrite P, in_app_iff. destruct (among_spec w (takes op)) as [taken|].
    + pose proof (le_deepest forwards _ _ taken). lia.
    + intros [|waiting]; [contradiction|]. specialize (meet' w (in_or_app _ _ _ (or_intror waiting))).
      unfold after in meet'. destruct (among_spec w (gives op)) as [given|]; [|assumption].
      apply typed_inputs_distinct, distinct_app in linear as (_ & _ & apart). now destruct (apart w).
Qed.

Lemma size_inverse m inputs C outputs : weighs_inverses_alike m = true -> typed inputs C outputs ->
  size m (fun _ => 0) outputs (inverse_of C) <= (if is_reversibility m then 2 else 1) * size m (fun _ => 0) inputs C.
Proof.
  intros alike linear. pose proof (fun g => weight_inverse m g alike) as same.
  destruct m; cbn [size is_reversibility]; rewrite ?Nat.mul_1_l.
  - erewrite !width_is_peak, peak_inverse by eauto using typed_inverse. reflexivity.
  - clear linear. induction C as [|op rest IH]; [reflexivity|]. rewrite inverse_of_cons, map_app, list_sum_app.
    specialize (same (gate_of op) eq_refl). simpl in *. lia.
  - eapply (depths_reversed _ _ _ _ _ _ linear (fun _ => 0)); [lia|reflexivity|].
    intros x _. rewrite Nat.add_0_r. apply ends_within; lia.
    Unshelve. intros op. now apply same.
  - clear linear. induction C as [|op rest IH]; [reflexivity|]. rewrite inverse_of_cons, map_app, list_max_app.
    pose proof (reversibility_inverse (gate_of op)). simpl in *. lia.
Qed.
