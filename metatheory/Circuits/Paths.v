(** [depth_of] is the weight of the heaviest path through a circuit. *)

From PQR Require Export Circuits.Depths.

Definition none_gives (w : wire) (ops : list operation) : Prop := Forall (fun op => ~ In w (gives op)) ops.

(** A path that starts at the first operation of a circuit. Each of its operations takes a wire that the one
    before gave, and that no operation between them has given again. *)
Inductive path_from_first : list operation -> list operation -> Prop :=
| path_ends op rest : path_from_first (op :: rest) [op]
| path_goes_on op w between next rest p :
    In w (gives op) -> none_gives w between -> In w (takes next) -> path_from_first (next :: rest) p ->
    path_from_first (op :: between ++ next :: rest) (op :: p).

Definition is_path (C p : list operation) : Prop :=
  p = [] \/ exists before rest, C = before ++ rest /\ path_from_first rest p.

Definition path_weight (m : metric) (p : list operation) : nat := list_sum (map (delay m) p).

Lemma none_gives_depth m w C : none_gives w C -> forall depths, fold_left (after m) C depths w = depths w.
Proof.
  induction 1 as [|op rest ? _ IH]; intros depths; [reflexivity|].
  simpl. rewrite IH. unfold after. now destruct (among_spec w (gives op)).
Qed.

Lemma path_from_first_within m C p : path_from_first C p -> forall op rest depths, C = op :: rest ->
  path_weight m p = 0 \/ list_max (map depths (takes op)) + path_weight m p <= depth_of m depths C.
Proof.
  unfold path_weight. induction 1 as [op|op w between next rest p given kept taken _ IH]; intros ? ? depths [= <- _].
  - simpl. unfold finish. destruct (Nat.eqb_spec (delay m op) 0); lia.
  - cbn [depth_of]. rewrite depth_of_app. set (later := fold_left _ between _).
    assert (arrives : later w = finish m depths op).
    { unfold later. rewrite (none_gives_depth _ _ _ kept). unfold after. now destruct (among_spec w (gives op)). }
    specialize (IH _ _ later eq_refl). pose proof (le_deepest later _ _ taken).
    change (list_sum (map (delay m) (op :: p))) with (delay m op + list_sum (map (delay m) p)).
    unfold finish in *. destruct (Nat.eqb_spec (delay m op) 0); lia.
Qed.

Theorem no_path_is_heavier m C p : is_path C p -> path_weight m p <= depth_of m (fun _ => 0) C.
Proof.
  intros [->|(before & rest & -> & path)]; [apply Nat.le_0_l|]. rewrite depth_of_app.
  destruct rest as [|op rest]; [inversion path|].
  destruct (path_from_first_within m _ _ path _ _ (fold_left (after m) before (fun _ => 0)) eq_refl); lia.
Qed.

(** A path of [C] weighs [total] or more, if we add the depth of an input of [C] that its first operation takes. *)
Definition reaches (m : metric) (depths : wire -> nat) (C : list operation) (total : nat) : Prop :=
  exists before op rest p, C = before ++ op :: rest /\ path_from_first (op :: rest) p /\
    (total <= path_weight m p \/
     exists w, In w (takes op) /\ none_gives w before /\ total <= depths w + path_weight m p).

Lemma deepest_attained (depths : wire -> nat) ws :
  list_max (map depths ws) = 0 \/ exists w, In w ws /\ list_max (map depths ws) = depths w.
Proof.
  induction ws as [|x ws IH]; [auto|]. simpl.
  destruct (Nat.max_spec (depths x) (list_max (map depths ws))) as [[_ ->]|[_ ->]]; [firstorder|eauto].
Qed.

Lemma reaches_from_first m depths op rest p total : path_from_first (op :: rest) (op :: p) ->
  total <= finish m depths op + path_weight m p -> reaches m depths (op :: rest) total.
Proof.
  intros path heavy. exists [], op, rest, (op :: p). do 2 (split; [auto|]). unfold finish, path_weight in *. simpl.
  destruct (deepest_attained depths (takes op)) as [|(w & ? & ?)]; [left; lia|right].
  exists w. repeat split; [assumption|constructor|lia].
Qed.

Lemma reaches_earlier m depths op rest total :
  reaches m (after m depths op) rest total -> reaches m depths (op :: rest) total.
Proof.
  intros (before & next & last & p & -> & path & [heavy|(w & taken & kept & heavy)]).
  - exists (op :: before), next, last, p. auto.
  - unfold after in heavy. destruct (among_spec w (gives op)).
    + eauto using reaches_from_first, path_goes_on.
    + exists (op :: before), next, last, p. unfold none_gives. eauto 8.
Qed.

Lemma depth_is_reached m C : forall depths, depth_of m depths C = 0 \/ reaches m depths C (depth_of m depths C).
Proof.
  induction C as [|op rest IH]; intros depths; [auto|]. simpl. apply Nat.max_case.
  - destruct (_ =? 0); [auto|]. right. apply reaches_from_first with []; [constructor|lia].
  - destruct (IH (after m depths op)); auto using reaches_earlier.
Qed.

Theorem some_path_is_as_heavy m C : exists p, is_path C p /\ path_weight m p = depth_of m (fun _ => 0) C.
Proof.
  destruct (depth_is_reached m C (fun _ => 0)) as [->|(before & op & rest & p & parts & from_first & heavy)].
  - exists []. split; [now left|reflexivity].
  - assert (path : is_path C p) by (right; eauto). exists p. split; [assumption|].
    apply (no_path_is_heavier m) in path. destruct heavy as [|(_ & _ & _ & ?)]; lia.
Qed.
