(** Appending a boxed circuit renames its wires one to one, which changes no size. *)

From Coq Require Import FinFun.
From PQR Require Export Circuits.Bundles.

Lemma wires_of_relabel f Q : map fst (relabel f Q) = map f (map fst Q).
Proof. unfold relabel. rewrite !map_map. apply map_ext. now intros []. Qed.

Lemma wires_in_rename f C : wires_in (map (rename_operation f) C) = map f (wires_in C).
Proof. induction C; simpl; [|rewrite !map_app]; congruence. Qed.

Section OneToOne.
  Variables (m : metric) (f : wire -> wire).
  Hypothesis one_to_one : Injective f.
  Hypothesis keeps_kinds : forall w, kind_of (f w) = kind_of w.

  Lemma typed_rename inputs C outputs :
    typed inputs C outputs -> typed (map f inputs) (map (rename_operation f) C) (map f outputs).
  Proof.
    induction 1 as [|inputs op idle]; [constructor|apply typed_seq with (map f idle)]; simpl; rewrite <- ?map_app;
      auto using Injective_map_NoDup, Permutation_map.
  Qed.

  Lemma wire_count_rename ws : wire_count m (map f ws) = wire_count m ws.
  Proof. unfold wire_count. induction ws; simpl; [|rewrite keeps_kinds; destruct (is_counted _ _)]; simpl; auto. Qed.

  Lemma peak_rename C : forall alive, peak m alive (map (rename_operation f) C) = peak m alive C.
  Proof. induction C; intros; simpl; now rewrite ?IHC, ?wire_count_rename. Qed.

  Lemma depths_rename C : forall depths depths', (forall w, depths (f w) = depths' w) ->
    depth_of m depths (map (rename_operation f) C) = depth_of m depths' C /\
    forall w, fold_left (after m) (map (rename_operation f) C) depths (f w) = fold_left (after m) C depths' w.
  Proof.
    induction C as [|op rest IH]; intros depths depths' same; [auto|].
    assert (ended : finish m depths (rename_operation f op) = finish m depths' op).
    { unfold finish. simpl. now rewrite map_map, (map_ext _ _ same). }
    destruct (IH (after m depths (rename_operation f op)) (after m depths' op)) as [deep ends].
    - intros w. unfold after. rewrite ended, same. simpl.
      destruct (among_spec w (gives op)) as [|absent], (among_spec (f w) (map f (gives op))) as [present|?]; auto.
      + exfalso. auto using in_map.
      + apply in_map_iff in present as (x & ->%one_to_one & ?). contradiction.
    - simpl. now rewrite deep, ended.
  Qed.
End OneToOne.

Lemma no_deeper_relabel f depths Q : no_deeper depths (relabel f Q) <-> no_deeper (fun w => depths (f w)) Q.
Proof.
  unfold no_deeper, relabel. setoid_rewrite in_map_iff. split.
  - intros H w d inside. apply H. now exists (w, d).
  - intros H ? ? ([w d] & [= <- <-] & inside). auto.
Qed.

Lemma builds_rename m f Q C L e : Injective f -> (forall w, kind_of (f w) = kind_of w) ->
  builds m Q C L e -> builds m (relabel f Q) (map (rename_operation f) C) (relabel f L) e.
Proof.
  intros one_to_one kinds [linear bounded]. pose proof (typed_rename f one_to_one _ _ _ linear) as linear'.
  unfold builds. rewrite !wires_of_relabel. split; [assumption|].
  intros depths shallow. rewrite no_deeper_relabel in shallow.
  destruct (bounded _ shallow) as [small ends].
  destruct (depths_rename m f one_to_one C depths _ (fun _ => eq_refl)) as [deep final]. split.
  - destruct m; simpl in *; [|now rewrite ?map_map, ?deep..].
    now rewrite (width_is_peak _ _ _ _ linear'), peak_rename, wire_count_rename, <- (width_is_peak _ _ _ _ linear).
  - apply no_deeper_relabel. intros w d inside. rewrite final. auto.
Qed.

(** * The renaming of [runs_append] *)

Lemma renaming_cases inputs given n w :
  In (w, renaming inputs given n w) (combine (wires inputs) (wires given)) \/
  renaming inputs given n w = Label (n + label w) (kind_of w).
Proof.
  unfold renaming. destruct (find _ _) as [[x y]|] eqn:found; [left|now right].
  apply find_some in found as [inside same]. now destruct (same_wire_spec w x) as [->|].
Qed.

Lemma renaming_range inputs given n w :
  In (renaming inputs given n w) (wires given) \/ label (renaming inputs given n w) = (n + label w)%N.
Proof. destruct (renaming_cases inputs given n w) as [?%in_combine_r| ->]; auto. Qed.

Lemma renaming_keeps_kinds inputs given n w :
  same_shape inputs given = true -> kind_of (renaming inputs given n w) = kind_of w.
Proof.
  intros kinds%same_shape_kinds. destruct (renaming_cases inputs given n w) as [inside| ->]; [|reflexivity].
  revert kinds inside. generalize (wires given).
  induction (wires inputs); intros []; simpl; try contradiction. intros [= ] [[= -> ->]|]; eauto.
Qed.

Lemma combine_one_to_one {A B} (xs : list A) : forall (ys : list B) x x' y,
  NoDup ys -> In (x, y) (combine xs ys) -> In (x', y) (combine xs ys) -> x = x'.
Proof.
  induction xs; intros [|b ys] x x' y; simpl; try contradiction.
  intros [absent distinct]%NoDup_cons_iff [[= -> ->]|first] [[= ]|second]; subst; eauto;
    exfalso; eauto using in_combine_r.
Qed.

Lemma renaming_one_to_one inputs given n :
  NoDup (wires given) -> (forall w, In w (wires given) -> (label w < n)%N) -> Injective (renaming inputs given n).
Proof.
  intros distinct below x y same.
  destruct (renaming_cases inputs given n x) as [X|X], (renaming_cases inputs given n y) as [Y|Y]; rewrite same in X.
  - eauto using combine_one_to_one.
  - apply in_combine_r, below in X. rewrite Y in X. simpl in X. lia.
  - apply in_combine_r, below in Y. rewrite X in Y. simpl in Y. lia.
  - rewrite X in Y. destruct x, y. injection Y as ? ?. simpl in *. f_equal; [lia|assumption].
Qed.

Lemma renaming_inputs inputs given n :
  same_shape inputs given = true -> NoDup (wires inputs) -> map (renaming inputs given n) (wires inputs) = wires given.
Proof.
  intros lengths%same_shape_length distinct. unfold renaming. revert lengths. generalize (wires given).
  induction distinct as [|x xs absent _ IH]; intros [|y ys] [=]; [reflexivity|]. simpl. f_equal.
  - now destruct (same_wire_spec x x).
  - etransitivity; [|now apply IH]. apply map_ext_in. intros w inside. now destruct (same_wire_spec w x) as [->|].
Qed.
