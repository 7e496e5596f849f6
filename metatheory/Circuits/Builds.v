(** The algebra of [builds]: the empty circuit, reordering, weakening, and one circuit after another. *)

From PQR Require Export Circuits.Sizes.

Lemma count_app m Q L : count m (Q ++ L) = count m Q + count m L.
Proof. unfold count. now rewrite map_app, wire_count_app. Qed.

Lemma count_perm m Q L : Permutation Q L -> count m Q = count m L.
Proof. intros P. now apply wire_count_perm, Permutation_map. Qed.

Lemma count_adds_up m Q : adds_up m = true -> count m Q = 0.
Proof. destruct m; try discriminate. intros _. now apply wire_count_uncounted. Qed.

Lemma no_deeper_perm depths Q L : Permutation Q L -> no_deeper depths Q -> no_deeper depths L.
Proof. intros P H w d inside. apply H. now rewrite P. Qed.

Lemma no_deeper_app depths Q L : no_deeper depths (Q ++ L) <-> no_deeper depths Q /\ no_deeper depths L.
Proof. unfold no_deeper. setoid_rewrite in_app_iff. firstorder. Qed.

Lemma no_deeper_zero Q : no_deeper (fun _ => 0) Q.
Proof. intros w d _. lia. Qed.

Lemma builds_nil m Q : NoDup (map fst Q) -> builds m Q [] Q (count m Q).
Proof. split; [now constructor|]. intros depths shallow. now rewrite size_nil. Qed.

Lemma builds_perm m Q Q' C L L' e : Permutation Q Q' -> Permutation L L' -> builds m Q C L e -> builds m Q' C L' e.
Proof.
  intros PQ PL [linear bounded]. split.
  - eauto using typed_perm_inputs, typed_perm_outputs, Permutation_map.
  - intros depths shallow. rewrite <- (size_perm _ _ _ _ _ (Permutation_map fst PQ)).
    destruct (bounded depths); eauto using no_deeper_perm, Permutation_sym.
Qed.

Lemma builds_weaken m Q C L e e' : e <= e' -> builds m Q C L e -> builds m Q C L e'.
Proof.
  intros larger [linear bounded]. split; [assumption|].
  intros depths shallow. destruct (bounded depths shallow). split; [lia|assumption].
Qed.

Lemma builds_seq m Q C L D K e e' : builds m Q C L e -> builds m L D K e' -> builds m Q (C ++ D) K (composed m e e').
Proof.
  intros [linear bounded] [linear' bounded']. split; [eauto using typed_app|].
  intros depths shallow. destruct (bounded _ shallow) as [small between]. destruct (bounded' _ between).
  rewrite fold_left_app, (size_app _ _ _ _ _ _ _ linear linear'). split; [|assumption].
  unfold composed. destruct (adds_up m); lia.
Qed.

Lemma builds_outputs_distinct m Q C L e : builds m Q C L e -> NoDup (map fst L).
Proof. intros [linear _]. eauto using typed_outputs_distinct. Qed.

Lemma builds_counts m Q C L e : builds m Q C L e -> count m Q <= e /\ count m L <= e.
Proof.
  intros [linear bounded]. destruct (bounded _ (no_deeper_zero Q)) as [small _].
  pose proof (size_counts m (fun _ => 0) _ _ _ linear). unfold count. lia.
Qed.
