(** The whole call of a value, through all the stages of its type, is within the size that the checker gives it. *)

From PQR Require Export Checker.Theorems Soundness.Rules.

Lemma sends_passed positions later : sends (passed (length positions)) (rev positions ++ later) [] [] positions.
Proof.
  split; intros k; cbn [passed for_free for_bound]; [now destruct k|].
  destruct (Nat.ltb_spec k (length positions)); simpl; [|now rewrite nth_overflow].
  rewrite app_nth1, rev_nth by (rewrite ?rev_length; lia). f_equal. lia.
Qed.

Lemma meaning_passed positions later i :
  meaning (rev positions ++ later) [] (substitute (passed (length positions)) i) = meaning [] positions i.
Proof. apply meaning_substitute, sends_passed. Qed.

Section Calls.
  Variable m : metric.

  (** What holds of the stages of [A] that are left after [positions], where the whole call has the [sizes]. *)
  Definition stages_fit (A : type_expr) (positions sizes : list nat) (stages : list stage) (result : type) : Prop :=
    let c := call_of m (length positions) A in
    (exists later, sizes = rev positions ++ later) /\
    (forall P, for_all (call_entries c) (rev positions) P -> P sizes) /\
    forall uses L, arguments m stages uses L ->
      count m L = meaning sizes [] (call_waiting c) /\
      forall v Q, realizes m (denote [] positions A) v Q ->
        computes m (Call v uses) (Q ++ L) (Nat.max (meaning sizes [] (call_size c)) (count m (Q ++ L)))
          (realizes m result).

  Lemma first_stage v u uses Q L e (B : type) size result :
    computes m (Use v u) Q e (realizes m B) ->
    (forall w K, realizes m B w K -> computes m (Call w uses) (K ++ L) (Nat.max size (count m (K ++ L))) result) ->
    forall slack, computes m (Call v (u :: uses)) (Q ++ L) (Nat.max (composed m (e + count m L) size) slack) result.
  Proof.
    intros. eapply computes_within; [|apply Nat.le_max_l]. eapply computes_then; eauto using call_in_a_row.
  Qed.

  Lemma no_stage A positions : call_of m (length positions) A = call_of m 0 TUnit ->
    stages_fit A positions (rev positions) [] (denote [] positions A).
  Proof.
    unfold stages_fit. intros ->. split; [exists []; now rewrite app_nil_r|split; [auto|]].
    inversion_clear 1. split; [reflexivity|]. intros v Q typed. rewrite app_nil_r.
    apply computes_at_once with v; [constructor|assumption].
  Qed.

  Ltac sizes_of_a_stage :=
    cbn [call_of before call_size call_waiting call_entries];
    rewrite ?meaning_sequence, ?meaning_plus, ?meaning_passed.

  Lemma forced_stage e B positions sizes stages result :
    stages_fit B positions sizes stages result -> stages_fit (TBang e B) positions sizes (Forced :: stages) result.
  Proof.
    intros ([later ->] & reached & rest). split; [eauto|split; [exact reached|]].
    inversion_clear 1 as [|? ? ? others| | |]. destruct (rest _ _ others) as [waiting next]. sizes_of_a_stage.
    rewrite <- waiting. split; [reflexivity|]. intros v holding [-> forcing]. eapply first_stage; eauto.
  Qed.

  Lemma count_of_argument T positions later w K : realizes m (denote [] positions T) w K ->
    meaning (rev positions ++ later) [] (count_of m (substitute_type (passed (length positions)) T)) = count m K.
  Proof.
    intros typed. symmetry. apply realizes_count with w. eapply realizes_substitute; [apply sends_passed|assumption].
  Qed.

  Lemma argument_stage T B e c positions sizes stages result :
    stages_fit B positions sizes stages result ->
    stages_fit (TArrow T B e c) positions sizes (Argument (denote [] positions T) :: stages) result.
  Proof.
    intros ([later ->] & reached & rest). split; [eauto|split; [exact reached|]].
    inversion_clear 1 as [| | |? w K ? ? ? typed others|]. destruct (rest _ _ others) as [waiting next].
    sizes_of_a_stage.
    rewrite <- waiting, (count_of_argument _ _ _ _ _ typed). split; [apply count_app|].
    intros v holding [_ calling]. rewrite app_assoc. eapply first_stage; eauto.
  Qed.

  Lemma wires_stage e T U positions sizes stages result : is_bundle T = true -> is_bundle U = true ->
    stages_fit U positions sizes stages result ->
    stages_fit (TCirc e T U) positions sizes (Wires (denote [] positions T) :: stages) result.
  Proof.
    intros ? ? ([later ->] & reached & rest). split; [eauto|split; [exact reached|]].
    inversion_clear 1 as [| | | |? w K ? ? ? typed others]. destruct (rest _ _ others) as [waiting next].
    sizes_of_a_stage.
    rewrite <- waiting, (count_of_argument _ _ _ _ _ typed). split; [apply count_app|].
    intros v holding circuit. pose proof (proj1 circuit) as ->. cbn [app]. eapply first_stage; [|exact next].
    pose proof (fun A v Q => realizes_substitute m _ _ _ _ _ A v Q (sends_passed positions later)) as opened.
    rewrite <- (meaning_passed positions later).
    eapply computes_consequence; [|reflexivity|intros ? ?; apply opened].
    eapply apply_sound; [..|apply (opened (TCirc e T U)), circuit|apply opened, typed];
      now rewrite is_bundle_substitute.
  Qed.

  Lemma size_stage x implicit limit c e B condition n positions sizes stages result :
    allows [] positions limit condition n -> stages_fit B (n :: positions) sizes stages result ->
    stages_fit (TForall x implicit limit c e B condition) positions sizes (Size n :: stages) result.
  Proof.
    intros allowed ([later ->] & reached & rest). split; [simpl; rewrite <- app_assoc; eauto|split].
    - intros P all. apply reached. apply allows_iff in allowed as [within provided].
      pose proof (meaning_passed positions []) as outer. pose proof (meaning_passed (n :: positions) []) as inner.
      rewrite app_nil_r in outer, inner.
      destruct limit, condition; apply all; rewrite ?outer; auto; setoid_rewrite inner; auto.
    - inversion_clear 1 as [| |? ? ? ? others| |]. destruct (rest _ _ others) as [waiting next]. sizes_of_a_stage.
      change (S (length positions)) with (length (n :: positions)). rewrite <- waiting.
      split; [reflexivity|]. intros v holding [_ sized]. eapply first_stage; eauto.
  Qed.

  Theorem each_call_fits A : is_proper_type A = true -> forall positions (P : list nat -> list stage -> type -> Prop),
    (forall last_first stages result,
       stages_fit A positions (rev last_first) stages result -> P last_first stages result) ->
    each_call A positions P.
  Proof.
    induction A as [| | | | | | | |? ? limit ? ? ? IH condition]; cbn [is_proper_type]; intros proper positions P H;
      split_conjunctions; try solve [apply H, no_stage; reflexivity]; cbn [each_call].
    1-3: auto 6 using forced_stage, argument_stage, wires_stage.
    intros n. destruct limit, condition; cbn [provided option_map]; intros; apply IH; auto; intros;
      apply H, size_stage; simpl; auto.
  Qed.
End Calls.
