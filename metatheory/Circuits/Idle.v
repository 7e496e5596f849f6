(** A circuit beside wires that it does not touch. *)

From PQR Require Export Circuits.Builds.

Lemma in_wires_in w op rest :
  In w (wires_in (op :: rest)) <-> In w (takes op) \/ In w (gives op) \/ In w (wires_in rest).
Proof. simpl. rewrite !in_app_iff. tauto. Qed.

Lemma typed_outputs_origin inputs C outputs w :
  typed inputs C outputs -> In w outputs -> In w inputs \/ In w (wires_in C).
Proof.
  induction 1 as [? ? _ P|? ? ? ? ? _ P _ IH]; rewrite P; [auto|]. rewrite in_wires_in, in_app_iff in *. tauto.
Qed.

Lemma typed_beside inputs C outputs idle : typed inputs C outputs -> NoDup idle ->
  (forall w, In w inputs \/ In w (wires_in C) -> ~ In w idle) -> typed (inputs ++ idle) C (outputs ++ idle).
Proof.
  intros H distinct. induction H as [? ? ? P|? op others ? ? ? P _ IH]; intros apart.
  - constructor; [apply distinct_app; auto|now rewrite P].
  - apply typed_seq with (others ++ idle); [apply distinct_app; auto|now rewrite P, app_assoc|].
    rewrite app_assoc. apply IH. intros w used. apply apart. rewrite P, in_wires_in, in_app_iff in *. tauto.
Qed.

Lemma peak_beside m inputs C outputs extra : typed inputs C outputs ->
  peak m (wire_count m inputs + extra) C = peak m (wire_count m inputs) C + extra.
Proof.
  induction 1 as [|inputs op idle rest outputs _ P _ IH]; [reflexivity|].
  rewrite (peak_step _ _ _ _ _ P), <- Nat.add_max_distr_r, <- IH. simpl. do 2 f_equal.
  rewrite (wire_count_perm _ _ _ P), !wire_count_app. lia.
Qed.

Lemma untouched_depth m C w : ~ In w (wires_in C) -> forall depths, fold_left (after m) C depths w = depths w.
Proof.
  induction C as [|op rest IH]; [reflexivity|]. rewrite in_wires_in. intros untouched depths.
  simpl. rewrite IH by tauto. unfold after. destruct (among_spec w (gives op)); tauto.
Qed.

Lemma builds_beside m Q C L e idle : builds m Q C L e -> NoDup (map fst idle) ->
  (forall w, In w (map fst Q) \/ In w (wires_in C) -> ~ In w (map fst idle)) ->
  builds m (Q ++ idle) C (L ++ idle) (e + count m idle).
Proof.
  intros [linear bounded] distinct apart. pose proof (typed_beside _ _ _ _ linear distinct apart) as linear'.
  unfold builds. rewrite !map_app. split; [assumption|]. intros depths [shallow idle_shallow]%no_deeper_app.
  destruct (bounded _ shallow) as [small ends]. split.
  - destruct m; simpl in *; try lia. erewrite width_is_peak in * by eassumption.
    rewrite wire_count_app, (peak_beside _ _ _ _ _ linear). unfold count. lia.
  - apply no_deeper_app. split; [assumption|]. intros w d inside. rewrite untouched_depth; [auto|].
    intros touched. apply (apart w); [auto|]. apply (in_map fst _ _ inside).
Qed.
