(** One type is included in another if each value of the first is a value of the second. *)

From Coq Require Import Lia.
From PQR Require Export Circuits.Builds.

Definition included (m : metric) (A B : type) : Prop := forall v Q, realizes m A v Q -> realizes m B v Q.

Lemma computes_consequence m t Q e e' (P P' : value -> held -> Prop) :
  computes m t Q e P -> e <= e' -> (forall v L, P v L -> P' v L) -> computes m t Q e' P'.
Proof.
  intros H ? weaker idle n distinct below. destruct (H idle n distinct below) as (C & v & L & n' & ? & ? & ? & B).
  exists C, v, L, n'. do 3 (split; [auto|]). eapply builds_weaken; [|exact B]; lia.
Qed.

Section Congruences.
  Variable m : metric.

  Lemma included_refl A : included m A A.
  Proof. now intros v Q. Qed.

  Lemma included_wire k d d' : d <= d' -> included m (Wire k d) (Wire k d').
  Proof. intros ? v Q (w & t & ? & ? & ? & ?). exists w, t. repeat split; auto; lia. Qed.

  Lemma included_pair A A' B B' : included m A A' -> included m B B' -> included m (Pair A B) (Pair A' B').
  Proof. intros ? ? v Q (a & b & Q1 & Q2 & ? & ? & ? & ?). exists a, b, Q1, Q2. auto. Qed.

  Lemma list_of_consequence (P P' : nat -> value -> held -> Prop) n :
    (forall k v Q, k < n -> P k v Q -> P' k v Q) -> forall v Q, list_of P n v Q -> list_of P' n v Q.
  Proof.
    induction n; simpl; auto. intros H v Q (h & t & Q1 & Q2 & ? & ? & ? & ?). exists h, t, Q1, Q2. auto 8.
  Qed.

  Lemma included_list n A A' : (forall k, k < n -> included m (A k) (A' k)) -> included m (List n A) (List n A').
  Proof. intros H v Q. apply list_of_consequence. intros k ? ? ?. now apply H. Qed.

  Lemma included_bang e e' A A' : e <= e' -> included m A A' -> included m (Bang e A) (Bang e' A').
  Proof. intros ? ? v Q [? ?]. split; eauto using computes_consequence. Qed.

  Lemma included_arrow A A' B B' e e' c :
    included m A' A -> included m B B' -> e <= e' -> included m (Arrow A B e c) (Arrow A' B' e' c).
  Proof. intros ? ? ? v Q [? F]. split; auto. intros w L ?. eapply computes_consequence; [apply F|..]; auto. Qed.

  Lemma included_forall c (allowed allowed' : nat -> Prop) e e' A A' :
    (forall n, allowed' n -> allowed n /\ e n <= e' n /\ included m (A n) (A' n)) ->
    included m (ForAll c allowed e A) (ForAll c allowed' e' A').
  Proof.
    intros H v Q [? F]. split; auto. intros n ok. destruct (H n ok) as (? & ? & ?).
    eapply computes_consequence; [apply F|..]; auto.
  Qed.

  Lemma included_circ e e' T T' U U' :
    included m T' T -> included m U U' -> e <= e' -> included m (Circ e T U) (Circ e' T' U').
  Proof.
    intros inputs ? ? v Q (? & a & C & b & ? & F). split; auto. exists a, C, b. split; auto.
    intros w L R. destruct (F w L (inputs _ _ R)) as (? & K & ? & ?). eauto 6 using builds_weaken.
  Qed.
End Congruences.

(** Types hold functions, and we assume no extensionality, so this stands for their equality. *)
Inductive alike : type -> type -> Prop :=
| alike_unit : alike Unit Unit
| alike_nat : alike Nat Nat
| alike_wire k d d' : d = d' -> alike (Wire k d) (Wire k d')
| alike_pair A A' B B' : alike A A' -> alike B B' -> alike (Pair A B) (Pair A' B')
| alike_list n n' A A' : n = n' -> (forall k, alike (A k) (A' k)) -> alike (List n A) (List n' A')
| alike_bang e e' A A' : e = e' -> alike A A' -> alike (Bang e A) (Bang e' A')
| alike_arrow A A' B B' e e' c c' :
    alike A A' -> alike B B' -> e = e' -> c = c' -> alike (Arrow A B e c) (Arrow A' B' e' c')
| alike_forall c c' (allowed allowed' : nat -> Prop) e e' A A' :
    c = c' -> (forall n, allowed n <-> allowed' n) -> (forall n, e n = e' n) -> (forall n, alike (A n) (A' n)) ->
    alike (ForAll c allowed e A) (ForAll c' allowed' e' A')
| alike_circ e e' T T' U U' : e = e' -> alike T T' -> alike U U' -> alike (Circ e T U) (Circ e' T' U').

Lemma alike_included m A B : alike A B -> included m A B /\ included m B A.
Proof.
  induction 1 as [| | | |? ? ? ? ? ? IH| | |? ? ? ? ? ? ? ? ? same_allowed same_effect ? IH|]; subst;
    repeat match goal with H : _ /\ _ |- _ => destruct H end;
    auto using included_refl, included_pair, included_bang, included_arrow, included_circ.
  - split; apply included_list; intros; apply IH.
  - split; apply included_forall; intros n ?; rewrite same_effect;
      (split; [now apply same_allowed|split; [auto|apply IH]]).
Qed.

Lemma alike_realizes m A B v Q : alike A B -> realizes m A v Q <-> realizes m B v Q.
Proof. intros H. split; apply (alike_included m _ _ H). Qed.
