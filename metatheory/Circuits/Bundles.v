(** The values of a type of wires are the arrangements of its shape, under any labels. *)

From PQR Require Export Circuits.Builds.

Fixpoint of_wires (T : type) : Prop :=
  match T with
  | Unit | Wire _ _ => True
  | Pair A B => of_wires A /\ of_wires B
  | List _ element => forall k, of_wires (element k)
  | _ => False
  end.

(** The arrangement that a type of wires describes, with no labels yet. *)
Fixpoint blank (T : type) : value :=
  match T with
  | Wire k _ => unlabelled k
  | Pair A B => VPair (blank A) (blank B)
  | List n element => cells n (fun k => blank (element k))
  | _ => VUnit
  end.

Fixpoint concat_below {A} (n : nat) (part : nat -> list A) : list A :=
  match n with 0 => [] | S k => concat_below k part ++ part k end.

(** The depth that a type of wires allows to each, in the order of [wires]. *)
Fixpoint allowed_depths (T : type) : list nat :=
  match T with
  | Wire _ d => [d]
  | Pair A B => allowed_depths A ++ allowed_depths B
  | List n element => concat_below n (fun k => allowed_depths (element k))
  | _ => []
  end.

Definition has_shape (T : type) (v : value) : Prop := same_shape (blank T) v = true.

Lemma same_kind_spec k k' : reflect (k = k') (same_kind k k').
Proof. destruct k, k'; now constructor. Qed.

(** What has the shape of [a] has the shape of [b]. *)
Lemma same_shape_shared a : forall b c, same_shape a b = true -> same_shape b c = same_shape a c.
Proof.
  induction a; intros [] c same; try discriminate; simpl in *; try reflexivity.
  - now destruct (same_kind_spec (kind_of w) (kind_of w0)) as [->|].
  - apply andb_prop in same as []. destruct c; auto. f_equal; auto.
  - apply andb_prop in same as []. destruct c; auto. f_equal; auto.
Qed.

Lemma same_shape_symmetric a : forall b, same_shape a b = same_shape b a.
Proof. induction a; intros []; simpl; try congruence. now destruct (kind_of w), (kind_of w0). Qed.

Lemma same_shape_kinds a : forall b, same_shape a b = true -> map kind_of (wires a) = map kind_of (wires b).
Proof.
  induction a; intros [] same; try discriminate; simpl in *; try reflexivity.
  - now destruct (same_kind_spec (kind_of w) (kind_of w0)) as [->|].
  - apply andb_prop in same as []. rewrite !map_app. f_equal; auto.
  - apply andb_prop in same as []. rewrite !map_app. f_equal; auto.
Qed.

Lemma same_shape_length a b : same_shape a b = true -> length (wires a) = length (wires b).
Proof. intros same. now rewrite <- (map_length kind_of), (same_shape_kinds _ _ same), map_length. Qed.

Lemma blank_has_shape T : has_shape T (blank T).
Proof.
  unfold has_shape. induction T as [| |k| ? IHA ? IHB|n element IH| | | |]; simpl; auto.
  - now destruct k.
  - now rewrite IHA.
  - induction n; simpl; now rewrite ?IH.
Qed.

Lemma realizes_bundle m T : of_wires T -> forall v Q, realizes m T v Q ->
  has_shape T v /\ map fst Q = wires v /\ Forall2 le (map snd Q) (allowed_depths T).
Proof.
  unfold has_shape. induction T as [| |k| ? IHA ? IHB|n element IH| | | |]; simpl; try contradiction; intros plain.
  - intros v Q [-> ->]. simpl. auto.
  - intros v Q (w & d & -> & -> & -> & shallow). simpl. destruct k; auto.
  - intros v Q (a & b & Q1 & Q2 & -> & -> & first & second). rewrite !map_app.
    apply IHA in first as (-> & -> & ?); [|tauto]. apply IHB in second as (-> & -> & ?); [|tauto].
    auto using Forall2_app.
  - induction n as [|n IHn]; simpl; [intros v Q [-> ->]; simpl; auto|].
    intros v Q (head & tail & Q1 & Q2 & -> & -> & first & second). rewrite !map_app.
    apply IHn in first as (-> & -> & ?). apply IH in second as (-> & -> & ?); auto using Forall2_app.
Qed.

Lemma realizes_wires m T v Q : of_wires T -> realizes m T v Q -> map fst Q = wires v.
Proof. intros plain R. now apply (realizes_bundle m T plain) in R. Qed.

Lemma realizes_has_shape m T v Q : of_wires T -> realizes m T v Q -> has_shape T v.
Proof. intros plain R. now apply (realizes_bundle m T plain) in R. Qed.

Lemma shape_realizes m T : of_wires T -> forall v, has_shape T v ->
  exists Q, realizes m T v Q /\ map snd Q = allowed_depths T.
Proof.
  unfold has_shape. induction T as [| |k d| ? IHA ? IHB|n element IH| | | |]; simpl; try contradiction; intros plain.
  - intros []; try discriminate. now exists [].
  - intros []; try discriminate. destruct (same_kind_spec k (kind_of w)); try discriminate.
    exists [(w, d)]. split; [now exists w, d|reflexivity].
  - intros [| |a b| | | | | | | | |]; try discriminate. intros [first second]%andb_prop.
    apply IHA in first as (Q1 & ? & <-); [|tauto]. apply IHB in second as (Q2 & ? & <-); [|tauto].
    exists (Q1 ++ Q2). split; [now exists a, b, Q1, Q2|apply map_app].
  - induction n as [|n IHn]; intros []; try discriminate; simpl; [now exists []|]. intros [second first]%andb_prop.
    apply IHn in first as (Q1 & ? & <-). apply IH in second as (Q2 & ? & <-); [|auto].
    exists (Q1 ++ Q2). split; [now exists head, tail, Q1, Q2|apply map_app].
Qed.

Definition relabel (f : wire -> wire) (Q : held) : held := map (fun '(w, d) => (f w, d)) Q.

Lemma realizes_rename m f T : (forall w, kind_of (f w) = kind_of w) -> of_wires T ->
  forall v Q, realizes m T v Q -> realizes m T (rename f v) (relabel f Q).
Proof.
  intros kinds. unfold relabel.
  induction T as [| | | ? IHA ? IHB|n element IH| | | |]; simpl; try contradiction; intros plain.
  - now intros v Q [-> ->].
  - intros v Q (w & d & -> & -> & <- & shallow). exists (f w), d. auto.
  - intros v Q (a & b & Q1 & Q2 & -> & -> & first & second). rewrite map_app. simpl. intuition eauto 10.
  - induction n as [|n IHn]; simpl; [now intros v Q [-> ->]|].
    intros v Q (head & tail & Q1 & Q2 & -> & -> & first & second). rewrite map_app. simpl. eauto 12.
Qed.

(** * Fresh labels *)

(** The wires are distinct, and have labels from [low] up to, and without, [high]. *)
Definition fresh_between (low high : N) (ws : list wire) : Prop :=
  (low <= high)%N /\ NoDup ws /\ forall w, In w ws -> (low <= label w < high)%N.

Lemma fresh_nil n : fresh_between n n [].
Proof. split; [lia|]. split; [constructor|contradiction]. Qed.

Lemma fresh_app low middle high a b :
  fresh_between low middle a -> fresh_between middle high b -> fresh_between low high (a ++ b).
Proof.
  intros (? & ? & first) (? & ? & second). split; [lia|]. split.
  - apply distinct_app. repeat split; auto. intros w ?%first ?%second. lia.
  - intros w [?%first|?%second]%in_app_or; lia.
Qed.

Lemma labelled_fresh v : forall n v' n', labelled v n = (v', n') ->
  fresh_between n n' (wires v') /\ forall s, same_shape s v' = same_shape s v.
Proof.
  induction v as [|w|a IHa b IHb| |b IHb a IHa| | | | | | |]; simpl; intros low v' high E;
    try solve [injection E as <- <-; split; [apply fresh_nil|reflexivity]].
  2,3: destruct (labelled a low) as [a' middle] eqn:first; destruct (labelled b middle) as [b' ?] eqn:second;
    injection E as <- <-; apply IHa in first as []; apply IHb in second as [];
    split; [simpl; eauto using fresh_app|intros []; simpl; congruence].
  injection E as <- <-. split; [|now intros []]. split; [lia|]. split; [repeat constructor; auto|].
  intros x [<-|[]]. simpl. lia.
Qed.

Lemma labelled_blank T n v n' : labelled (blank T) n = (v, n') -> has_shape T v /\ fresh_between n n' (wires v).
Proof. intros [fresh same]%labelled_fresh. unfold has_shape. rewrite same. split; [apply blank_has_shape|auto]. Qed.

Lemma label_above_spec ws w : In w ws -> (label w < label_above ws)%N.
Proof. induction ws as [|x ws IH]; simpl; [contradiction|]. intros [->|?%IH]; lia. Qed.
