(** Making and using a value of a circuit type. *)

From PQR Require Export Circuits.Idle Circuits.Renaming.

Lemma wires_with_depths (ws : list wire) (Q : held) :
  length ws = length Q -> map fst (combine ws (map snd Q)) = ws.
Proof. revert Q. induction ws; intros [] [=]; simpl; f_equal; auto. Qed.

Lemma relabel_with_depths f ws : forall Q, map f ws = map fst Q -> relabel f (combine ws (map snd Q)) = Q.
Proof. induction ws; intros [|[]] [=]; simpl; f_equal; auto; congruence. Qed.

Lemma length_of_bundle m T inputs given Q :
  of_wires T -> realizes m T given Q -> same_shape inputs given = true -> length (wires inputs) = length Q.
Proof. intros plain R ->%same_shape_length. now rewrite <- (realizes_wires _ _ _ _ plain R), map_length. Qed.

Lemma circuit_applies m e T U c Qc given Q : of_wires T -> of_wires U ->
  realizes m (Circ e T U) c Qc -> realizes m T given Q -> computes m (Use c (OnWires given)) Q e (realizes m U).
Proof.
  intros plain plain' (_ & inputs & C & outputs & -> & circuit) R idle n.
  destruct (circuit _ _ R) as (same & K & result & built). pose proof (realizes_wires _ _ _ _ plain R) as given_wires.
  unfold all_below. rewrite map_app, given_wires. intros (distinct & idle_distinct & apart)%distinct_app below.
  set (f := renaming inputs given n).
  pose proof (fun w => renaming_keeps_kinds inputs given n w same) as kinds.
  assert (renamed : builds m Q (map (rename_operation f) C) (relabel f K) e).
  { rewrite <- (relabel_with_depths f (wires inputs) Q).
    - apply builds_rename; auto. apply renaming_one_to_one; auto using in_or_app.
    - rewrite given_wires. apply renaming_inputs; [assumption|]. destruct built as [?%typed_inputs_distinct _].
      now rewrite wires_with_depths in * by eauto using length_of_bundle. }
  assert (touched : forall w, In w (map fst Q) \/ In w (wires_in (map (rename_operation f) C)) ->
    In w (wires given) \/ (n <= label w < n + label_above (wires_in C))%N).
  { rewrite given_wires, wires_in_rename. intros w [|(x & <- & ?%label_above_spec)%in_map_iff]; [auto|].
    unfold f. destruct (renaming_range inputs given n x); [auto|lia]. }
  setoid_rewrite in_app_iff in below.
  eexists _, _, (relabel f K), _. split; [now apply runs_append|]. split; [now apply realizes_rename|]. split.
  - intros w. rewrite map_app, in_app_iff. specialize (below w). intros [output|]; [|intuition lia].
    apply (typed_outputs_origin _ _ _ _ (proj1 renamed)), touched in output. intuition lia.
  - apply builds_beside; auto. intros w [|]%touched; [auto|]. specialize (below w). intuition lia.
Qed.

Lemma no_deeper_raise depths (Q : held) : forall ds,
  Forall2 le ds (map snd Q) -> no_deeper depths (combine (map fst Q) ds) -> no_deeper depths Q.
Proof.
  induction Q as [|[x bound] Q IH]; intros ds lower shallow w d; [contradiction|].
  inversion lower as [|d' ? ds']; subst. intros [[= <- <-]|inside].
  - specialize (shallow x d' (or_introl eq_refl)). lia.
  - apply (IH ds'); auto. intros ? ? ?. apply shallow. now right.
Qed.

(** It is enough to build the circuit on inputs that are as deep as their type allows. *)
Lemma circuit_of_builds m e T U inputs C outputs Q K : of_wires T ->
  realizes m T inputs Q -> map snd Q = allowed_depths T -> realizes m U outputs K -> builds m Q C K e ->
  realizes m (Circ e T U) (VCircuit inputs C outputs) [].
Proof.
  intros plain R deepest result [linear bounded]. split; [reflexivity|]. exists inputs, C, outputs.
  split; [reflexivity|]. intros given L R'.
  destruct (realizes_bundle _ _ plain _ _ R) as (shaped & input_wires & _).
  destruct (realizes_bundle _ _ plain _ _ R') as (shaped' & _ & lower).
  assert (same : same_shape inputs given = true) by now rewrite (same_shape_shared _ _ _ shaped).
  split; [assumption|]. exists K. split; [assumption|]. unfold builds.
  rewrite wires_with_depths, <- input_wires by eauto using length_of_bundle. rewrite <- deepest in lower.
  eauto using no_deeper_raise.
Qed.

Lemma function_boxes m e T U (call : value -> task) : of_wires T ->
  (forall w Q, realizes m T w Q -> computes m (call w) Q e (realizes m U)) ->
  exists inputs k D outputs k', labelled (blank T) 0 = (inputs, k) /\ runs (call inputs) k D outputs k' /\
    realizes m (Circ e T U) (VCircuit inputs D outputs) [].
Proof.
  intros plain function. destruct (labelled (blank T) 0) as [inputs k] eqn:E.
  apply labelled_blank in E as (shaped & _ & distinct & below).
  destruct (shape_realizes m T plain _ shaped) as (Q & R & deepest).
  rewrite <- (realizes_wires _ _ _ _ plain R) in *.
  destruct (function _ _ R [] k) as (D & outputs & K & k' & run & result & _ & built); rewrite ?app_nil_r in *.
  - assumption.
  - intros w. apply below.
  - rewrite Nat.add_0_r in built. exists inputs, k, D, outputs, k'. eauto using circuit_of_builds.
Qed.

(** A circuit that takes and gives bundles of these shapes, and is within [bound] if its inputs start at depth 0. *)
Record fits (m : metric) (bound : nat) (before later inputs : value) (C : list operation) (outputs : value) := {
  fits_inputs : same_shape before inputs = true;
  fits_outputs : same_shape later outputs = true;
  fits_typed : typed (wires inputs) C (wires outputs);
  fits_size : size m (fun _ => 0) (wires inputs) C <= bound }.

Lemma circuit_fits m e T U inputs C outputs Q : of_wires T -> of_wires U ->
  realizes m (Circ e T U) (VCircuit inputs C outputs) Q -> fits m e (blank T) (blank U) inputs C outputs.
Proof.
  intros plain plain' (_ & ? & ? & ? & [= <- <- <-] & circuit).
  destruct (shape_realizes m T plain _ (blank_has_shape T)) as (L & R & _).
  destruct (circuit _ _ R) as (same & K & result & linear & bounded).
  destruct (bounded _ (no_deeper_zero _)) as [small _].
  rewrite wires_with_depths in * by eauto using length_of_bundle.
  destruct (realizes_bundle _ _ plain' _ _ result) as (shaped & output_wires & _). rewrite output_wires in linear.
  split; auto. now rewrite same_shape_symmetric.
Qed.

(** The same, where no input may be deeper than [start], and each output may be as deep as [ending]. *)
Lemma circuit_of_typed m e T U start ending inputs C outputs : of_wires T -> of_wires U ->
  has_shape T inputs -> has_shape U outputs -> typed (wires inputs) C (wires outputs) ->
  Forall (fun d => d <= start) (allowed_depths T) -> Forall (fun d => ending <= d) (allowed_depths U) ->
  (forall depths, (forall w, In w (wires inputs) -> depths w <= start) ->
    size m depths (wires inputs) C <= e /\
    forall w, In w (wires outputs) -> fold_left (after m) C depths w <= ending) ->
  realizes m (Circ e T U) (VCircuit inputs C outputs) [].
Proof.
  intros plain plain' (Q & R & deepest)%(shape_realizes m) (K & result & deepest')%(shape_realizes m); auto.
  rewrite <- (realizes_wires _ _ _ _ plain R), <- (realizes_wires _ _ _ _ plain' result).
  rewrite <- deepest, <- deepest', !Forall_map, !Forall_forall. intros linear early late bounded.
  apply (circuit_of_builds _ _ _ _ _ _ _ Q K); auto. split; [assumption|]. intros depths shallow.
  destruct (bounded depths) as [small ends].
  - intros ? ([w d] & <- & inside)%in_map_iff. specialize (shallow _ _ inside). apply early in inside. simpl in *. lia.
  - split; [assumption|]. intros w d inside. specialize (ends _ (in_map fst _ _ inside)).
    apply late in inside. simpl in *. lia.
Qed.
