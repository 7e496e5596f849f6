(** Inputs that start later delay a circuit by no more than that. *)

From PQR Require Export Circuits.Sizes.

Lemma deepest_le {A} (depths : A -> nat) ws bound :
  list_max (map depths ws) <= bound <-> forall w, In w ws -> depths w <= bound.
Proof. now rewrite list_max_le, Forall_map, Forall_forall. Qed.

Lemma le_deepest {A} (depths : A -> nat) ws w : In w ws -> depths w <= list_max (map depths ws).
Proof. now apply deepest_le. Qed.

Lemma depth_of_no_depth m C : is_depth m = false -> forall depths, depth_of m depths C = 0.
Proof. destruct m; try discriminate; induction C; simpl; auto. Qed.

Lemma finish_within m depths op rest bound :
  (forall w, depths w <= bound) -> depth_of m depths (op :: rest) <= bound -> finish m depths op <= bound.
Proof.
  intros shallow. simpl. destruct (Nat.eqb_spec (delay m op) 0) as [instant|]; [intros _|lia].
  unfold finish. rewrite instant, Nat.add_0_r. now apply deepest_le.
Qed.

Lemma after_within m depths op bound :
  (forall w, depths w <= bound) -> finish m depths op <= bound -> forall w, after m depths op w <= bound.
Proof. intros shallow ended w. unfold after. now destruct (existsb _ _). Qed.

(** No wire ends deeper than the circuit, unless it started so. *)
Lemma ends_within m bound C : forall depths, (forall w, depths w <= bound) -> depth_of m depths C <= bound ->
  forall w, fold_left (after m) C depths w <= bound.
Proof.
  induction C as [|op rest IH]; intros depths shallow deep; [assumption|].
  apply IH; [eauto using after_within, finish_within|simpl in deep; lia].
Qed.

Lemma depths_delayed m start inputs C outputs : typed inputs C outputs ->
  forall late early, (forall w, In w inputs -> late w <= start + early w) ->
  depth_of m late C <= start + depth_of m early C /\
  forall w, In w outputs -> fold_left (after m) C late w <= start + fold_left (after m) C early w.
Proof.
  induction 1 as [? ? _ P|inputs op idle rest outputs _ P _ IH]; intros late early delayed.
  - simpl. split; [lia|]. intros w. rewrite <- P. auto.
  - setoid_rewrite P in delayed.
    assert (ended : finish m late op <= start + finish m early op).
    { unfold finish. rewrite Nat.add_assoc. apply Nat.add_le_mono_r, deepest_le. intros w taken.
      pose proof (le_deepest early _ _ taken). specialize (delayed w (in_or_app _ _ _ (or_introl taken))). lia. }
    destruct (IH (after m late op) (after m early op)) as [deep ends].
    + intros w inside%in_app_or. unfold after. destruct (among_spec w (gives op)); [assumption|].
      apply delayed, in_or_app. tauto.
    + split; [|assumption]. simpl. destruct (_ =? 0); lia.
Qed.

Lemma size_from_start m start bound inputs C outputs depths : typed inputs C outputs ->
  size m (fun _ => 0) inputs C <= bound -> (forall w, In w inputs -> depths w <= start) ->
  size m depths inputs C <= start + bound /\
  forall w, In w outputs -> fold_left (after m) C depths w <= start + if is_depth m then bound else 0.
Proof.
  intros linear small shallow.
  destruct (depths_delayed m start _ _ _ linear depths (fun _ => 0)) as [deep ends]; [now rewrite Nat.add_0_r|]. split.
  - destruct m; simpl in *; lia.
  - intros w output. rewrite (ends w output). apply Nat.add_le_mono_l, ends_within; [lia|].
    destruct (is_depth m) eqn:E; [now destruct m|now rewrite depth_of_no_depth].
Qed.
