(** A fold computes its last accumulator, within the sizes of its steps in a row. *)

From PQR Require Export Soundness.Computes Soundness.Types.

Definition in_sequence (m : metric) : nat -> (nat -> nat) -> nat := if adds_up m then sum_below else max_below.

Lemma in_sequence_ext m n f g : (forall k, k < n -> f k = g k) -> in_sequence m n f = in_sequence m n g.
Proof. unfold in_sequence. destruct (adds_up m); auto using sum_below_ext, max_below_ext. Qed.

Lemma in_sequence_first m n f : in_sequence m (S n) f = composed m (f 0) (in_sequence m n (fun k => f (S k))).
Proof. unfold in_sequence, composed. destruct (adds_up m); induction n; simpl in *; lia. Qed.

Section Fold.
  Variables (m : metric) (env : environment) (sizes : list nat) (step : term) (n : nat).
  Variables (element accumulator : nat -> value -> held -> Prop) (effect waiting : nat -> nat).

  Hypothesis waiting_counts : forall i v Q, list_of element (n - 1 - i) v Q -> count m Q = waiting i.
  Hypothesis each_step : forall i, i < n -> exists f, value_of env (sizes ++ [i]) step = Some f /\
    forall w L head K, accumulator i w L -> element (n - 1 - i) head K ->
      computes m (Call f [Forcing; Calling (tuple [w; head])]) (L ++ K) (effect i) (accumulator (S i)).

  Lemma fold_computes remaining : forall done w L cells Q,
    done + remaining = n -> accumulator done w L -> list_of element remaining cells Q ->
    computes m (Use (VFold env sizes step done w) (Calling cells)) (L ++ Q)
      (Nat.max (in_sequence m remaining (fun k => effect (done + k) + waiting (done + k))) (count m L))
      (accumulator n).
  Proof.
    induction remaining as [|remaining IH]; intros done w L cells Q total so_far typed.
    - destruct typed as [-> ->]. rewrite app_nil_r. replace n with done by lia.
      eapply computes_within; [apply computes_at_once with w; [constructor|assumption]|lia].
    - destruct typed as (head & tail & Q1 & Q2 & -> & -> & rest & first).
      destruct (each_step done) as (f & evaluates & call); [lia|].
      replace (n - 1 - done) with remaining in call by lia.
      apply computes_rearranged with ((L ++ Q2) ++ Q1); [rearrange|].
      eapply computes_within; [|apply Nat.le_max_l]. rewrite in_sequence_first.
      rewrite Nat.add_0_r, <- (waiting_counts done tail Q1) by now replace (n - 1 - done) with remaining by lia.
      apply computes_then with (2 := call _ _ _ _ so_far first)
        (next := fun w => Use (VFold env sizes step (S done) w) (Calling tail)).
      + intros until 2. econstructor; eassumption.
      + intros w' L' next. eapply computes_within; [apply IH; eauto; lia|]. rewrite count_app.
        apply Nat.max_le_compat; [|lia]. apply Nat.eq_le_incl, in_sequence_ext. intros k _.
        now rewrite Nat.add_succ_comm.
  Qed.
End Fold.
