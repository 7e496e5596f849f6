(** Putting computations together. *)

From PQR Require Export Circuits.Builds Soundness.Inclusion Soundness.Permutations.
From Coq Require Import Lia.

Lemma all_below_rearranged n Q L : Permutation Q L -> all_below n Q -> all_below n L.
Proof. intros P below w found. apply below. now rewrite P. Qed.

Section Computes.
  Variable m : metric.
  Implicit Types P R : value -> held -> Prop.

  Lemma computes_rearranged t Q Q' e P : Permutation Q' Q -> computes m t Q e P -> computes m t Q' e P.
  Proof.
    intros same H idle n distinct below. assert (all : Permutation (Q' ++ idle) (Q ++ idle)) by rearrange.
    destruct (H idle n) as (C & v & L & n' & ? & ? & ? & B); [now rewrite <- all|eauto using all_below_rearranged|].
    exists C, v, L, n'. do 3 (split; [auto|]). eapply builds_perm; [symmetry; exact all|reflexivity|exact B].
  Qed.

  Lemma computes_within t Q e e' P : computes m t Q e P -> e <= e' -> computes m t Q e' P.
  Proof. eauto using computes_consequence. Qed.

  (** A rule of the semantics with one premise, that changes nothing. *)
  Lemma computes_by t t' Q e P :
    computes m t Q e P -> (forall n C v n', runs t n C v n' -> runs t' n C v n') -> computes m t' Q e P.
  Proof.
    intros H rule idle n distinct below. destruct (H idle n distinct below) as (C & v & L & n' & ? & ?). eauto 8.
  Qed.

  Lemma computes_at_once t v Q P : (forall n, runs t n [] v n) -> P v Q -> computes m t Q (count m Q) P.
  Proof.
    intros ? ? idle n distinct below. exists [], v, Q, n. do 3 (split; [auto|]). rewrite <- count_app.
    now apply builds_nil.
  Qed.

  (** Where [t] is [first], and then [next] of its result. *)
  Definition in_a_row (t first : task) (next : value -> task) : Prop :=
    forall n C v n' D r n'', runs first n C v n' -> runs (next v) n' D r n'' -> runs t n (C ++ D) r n''.

  (** The rule of [let]. The second effect need not cover the wires that it starts with, for the first does. *)
  Lemma computes_then t first next Q bystanders e e' R P :
    in_a_row t first next -> computes m first Q e R ->
    (forall v L, R v L -> computes m (next v) (L ++ bystanders) (Nat.max e' (count m (L ++ bystanders))) P) ->
    computes m t (Q ++ bystanders) (composed m (e + count m bystanders) e') P.
  Proof.
    intros rule H K idle n. rewrite <- app_assoc. intros distinct below.
    destruct (H _ n distinct below) as (C & v & L & n' & run & result & below' & B). rewrite (app_assoc L) in *.
    destruct (K v L result idle n' (builds_outputs_distinct _ _ _ _ _ B) below') as (D & r & L' & n'' & ? & ? & ? & B').
    exists (C ++ D), r, L', n''. do 3 (split; [eauto|]). eapply builds_weaken; [|eapply builds_seq; eassumption].
    apply builds_counts in B. rewrite !count_app in *. unfold composed.
    destruct (adds_up m) eqn:adds; [rewrite !(count_adds_up _ _ adds)|]; lia.
  Qed.

  (** What costs nothing can come first for free. *)
  Lemma computes_after_nothing t first next Q e R P :
    in_a_row t first next -> computes m first [] 0 R -> (forall v L, R v L -> computes m (next v) (L ++ Q) e P) ->
    computes m t Q e P.
  Proof.
    intros rule H K idle n distinct below.
    destruct (H (Q ++ idle) n distinct below) as (C & v & L & n' & run & result & below' & B).
    rewrite (app_assoc L) in *.
    destruct (K v L result idle n' (builds_outputs_distinct _ _ _ _ _ B) below') as (D & r & L' & n'' & ? & ? & ? & B').
    exists (C ++ D), r, L', n''. do 3 (split; [eauto|]). eapply builds_weaken; [|eapply builds_seq; eassumption].
    apply builds_counts in B'. rewrite !count_app in *. unfold composed.
    destruct (adds_up m) eqn:adds; [rewrite !(count_adds_up _ _ adds)|]; lia.
  Qed.

  Lemma call_in_a_row v u uses : in_a_row (Call v (u :: uses)) (Use v u) (fun w => Call w uses).
  Proof. intros until 2. econstructor; eassumption. Qed.

  (** How [box] and [fold] use a lifted function. *)
  Lemma computes_lifted_call f Qf A B e c w Q :
    realizes m (Bang 0 (Arrow A B e c)) f Qf -> realizes m A w Q ->
    computes m (Call f [Forcing; Calling w]) Q e (realizes m B).
  Proof.
    intros [_ forcing] argument. eapply computes_after_nothing; [apply call_in_a_row|exact forcing|].
    intros g L [_ calling]. eapply computes_by; [now apply calling, argument|].
    intros n C v n' run. rewrite <- (app_nil_r C). econstructor; [exact run|constructor].
  Qed.
End Computes.
