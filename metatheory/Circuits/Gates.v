(** Circuits of one operation: a gate, and a gate under a bit. *)

From PQR Require Export Circuits.Written.

Lemma size_of_one m depths inputs op outputs : typed inputs [op] outputs ->
  size m depths inputs [op] =
  if is_depth m then (if weight m (gate_of op) =? 0 then 0 else finish m depths op)
  else Nat.max (wire_count m inputs) (wire_count m outputs) + weight m (gate_of op).
Proof.
  intros linear. destruct m; [|rewrite ?wire_count_uncounted by reflexivity; simpl; lia..].
  cbn [size]. rewrite (width_is_peak _ _ _ _ linear). inversion linear as [|? ? idle ? ? _ P last]; subst.
  rewrite (peak_step _ _ _ _ _ P). inversion last as [? ? _ P'|]; subst. simpl. now rewrite (wire_count_perm _ _ _ P').
Qed.

Lemma finish_le m depths op start :
  (forall w, In w (takes op) -> depths w <= start) -> finish m depths op <= start + delay m op.
Proof. intros shallow. now apply Nat.add_le_mono_r, deepest_le. Qed.

Lemma size_of_one_from_zero m inputs op outputs : typed inputs [op] outputs ->
  size m (fun _ => 0) inputs [op] = Nat.max (wire_count m inputs) (wire_count m outputs) + weight m (gate_of op).
Proof.
  intros linear. rewrite (size_of_one _ _ _ _ _ linear). destruct m; try reflexivity.
  rewrite !wire_count_uncounted by reflexivity. pose proof (finish_le (Depth w) (fun _ => 0) op 0 (fun _ _ => le_n 0)).
  unfold finish in *. cbn [is_depth delay] in *. destruct (Nat.eqb_spec (weight (Depth w) (gate_of op)) 0); lia.
Qed.

Lemma one_gate_spec name angle reversible T U : exists inputs outputs,
  let op := Operation (Build_gate name angle 0 reversible false) (wires inputs) (wires outputs) in
  one_gate name angle reversible (blank T) (blank U) = VCircuit inputs [op] outputs /\
  has_shape T inputs /\ has_shape U outputs /\ typed (wires inputs) [op] (wires outputs).
Proof.
  unfold one_gate. destruct (labelled (blank T) 0) as [inputs n] eqn:first.
  destruct (labelled (blank U) n) as [outputs ?] eqn:second.
  apply labelled_blank in first as (? & _ & ? & _), second as (? & _ & ? & _). exists inputs, outputs.
  repeat split; auto. apply typed_seq with []; simpl; rewrite ?app_nil_r; auto using typed_id.
Qed.

Lemma meaning_weight_index m sizes name angle reversible :
  meaning sizes [] (weight_index m name reversible) = weight m (Build_gate name angle 0 reversible false).
Proof. now destruct m, reversible. Qed.

(** * The wires of a built-in gate *)

Lemma is_bundle_gate_bundle m sized size ws : is_bundle (gate_bundle m sized size ws) = true.
Proof.
  destruct ws as [|[] [|[] ws]], sized; try reflexivity; simpl; induction ws as [|[]]; auto.
Qed.

Lemma layout_gate_bundle m sizes sized size ws :
  layout sizes [] (shape_of (gate_bundle m sized size ws)) = gate_layout sized (meaning sizes [] size) (map fst ws).
Proof.
  destruct ws as [|[] [|[] ws]], sized; try reflexivity; unfold gate_layout; simpl; do 2 f_equal;
    induction ws as [|[]]; simpl; f_equal; auto.
Qed.

Lemma allowed_gate_bundle m sizes sized size (P : nat -> Prop) ws :
  Forall (fun d => P (if is_depth m then meaning sizes [] d else 0)) (map snd ws) ->
  Forall P (allowed_depths (denote sizes [] (gate_bundle m sized size ws))).
Proof.
  unfold gate_bundle. set (written := fun '(k, d) => TWire k _). rewrite Forall_map.
  assert (plain : forall w, P (if is_depth m then meaning sizes [] (snd w) else 0) ->
    Forall P (allowed_depths (denote sizes [] (written w)))).
  { intros [k d]. simpl. destruct (is_depth m); auto. }
  destruct 1 as [|w rest head others]; [constructor|]. cbn [map]. set (first := if sized then _ else _).
  assert (Forall P (allowed_depths (denote sizes [] first))).
  { subst first. destruct sized; [|auto]. apply Forall_concat_below. intros k.
    apply plain in head. destruct w. simpl in *.
    rewrite (meaning_substitute sizes sizes _ _ _ []); [assumption|]. split; [reflexivity|now intros []]. }
  assert (Forall P (allowed_depths (denote sizes [] (TTensor (map written rest))))).
  { induction others; [constructor|apply Forall_app; auto]. }
  destruct (map written rest); [assumption|now apply Forall_app].
Qed.

Lemma combine_parts {A B} (a : list A) : forall b : list B,
  length b = length a -> map fst (combine a b) = a /\ map snd (combine a b) = b.
Proof. induction a; intros [] [=]; simpl; auto. now destruct (IHa l) as [-> ->]. Qed.

(** * A gate under a bit *)

Lemma typed_under_a_bit inputs op outputs g bit bit' : typed inputs [op] outputs ->
  ~ In bit inputs -> ~ In bit' outputs ->
  typed (bit :: inputs) [Operation g (bit :: takes op) (bit' :: gives op)] (bit' :: outputs).
Proof.
  intros linear new new'. inversion linear as [|? ? idle ? ? ? P last]; subst. inversion last as [? ? ? P'|]; subst.
  apply typed_seq with idle; simpl; auto using NoDup_cons. rewrite <- P' in new'. auto using typed_id, NoDup_cons.
Qed.

Lemma under_a_bit_fits m bound before later a op b : fits m bound before later a [op] b ->
  exists a' C b', under_a_bit a op b = VCircuit a' C b' /\
    fits m (wire_count m [Label 0 Bit] + bound)
      (tuple [unlabelled Bit; before]) (tuple [unlabelled Bit; later]) a' C b'.
Proof.
  intros [shaped shaped' linear small]. unfold under_a_bit. set (n := label_above _). set (g := Build_gate _ _ _ _ _).
  eexists _, _, _. split; [reflexivity|].
  assert (below : forall w, In w (wires a) \/ In w (wires_in [op]) -> (label w < n)%N)
    by (intros; now apply label_above_spec, in_or_app).
  assert (new : ~ In (Label n Bit) (wires a)).
  { intros old. specialize (below _ (or_introl old)). simpl in below. lia. }
  assert (new' : ~ In (Label (N.succ n) Bit) (wires b)).
  { intros old%(typed_outputs_origin _ _ _ _ linear)%below. simpl in old. lia. }
  pose proof (typed_under_a_bit _ _ _ g _ _ linear new new') as linear'.
  split; simpl; rewrite ?shaped, ?shaped', ?app_nil_r; auto.
  rewrite (size_of_one_from_zero _ _ _ _ linear) in small. rewrite (size_of_one_from_zero _ _ _ _ linear').
  replace (weight m (gate_of (Operation _ _ _))) with (weight m (gate_of op)) by now destruct m.
  unfold wire_count in *. simpl. destruct (is_counted m Bit); simpl; lia.
Qed.
