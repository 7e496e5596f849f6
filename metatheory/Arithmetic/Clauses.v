(** What is known of each form of index, as clauses, and a condition as an inequality over atoms. *)

From PQR Require Export Arithmetic.Polynomials.

Definition holds_at (sizes : list nat) (condition : index) : Prop := meaning sizes [] condition <> 0.

Local Notation "a <=' b" := (Op AtMost a b) (at level 70).
Local Notation "a <' b" := (Op Below a b) (at level 70).
Local Notation "a +' b" := (Op Plus a b) (at level 50).
Local Notation "a *' b" := (Op Times a b) (at level 40).
Local Notation NOT := (Op Minus ONE).

(** In each clause, one of the conditions holds. A refutation names a clause by its place here.
    The last of a difference, a maximum and a conditional is redundant: it bounds a long sum of them with no cases. *)
Definition clauses_of (x : index) : list (list index) :=
  let zero_or_one := [[x <=' ONE]; [x; x <=' ZERO]; [NOT x; ONE <=' x]] in
  match x with
  | Num _ | Free _ | Bound _ | Range _ _ _ | Op (Plus | Times) _ _ => []
  | Op Minus a b => [[x +' b <=' a; x <=' ZERO]; [a <=' x +' b]; [x <=' a]]
  | Op Max a b => [[x <=' a; x <=' b]; [a <=' x]; [b <=' x]; [NOT x; a; b]; [x; NOT a]; [x; NOT b]; [x <=' a +' b]]
  | Op Min a b => [[x <=' a]; [x <=' b]; [a <=' x; b <=' x]; [NOT x; a]; [NOT x; b]; [x; NOT a; NOT b]]
  | If c a b =>
      [[NOT c; x <=' a]; [c; x <=' b]; [NOT c; a <=' x]; [c; b <=' x];
       [NOT x; NOT c; a]; [NOT x; c; b]; [x; NOT c; NOT a]; [x; c; NOT b]; [x <=' a +' b]]
  | Op Quotient a b => [[ONE <=' b; x <=' ZERO]; [b *' x <=' a]; [b <=' ZERO; a <' b *' x +' b]]
  | Op Remainder a b => let whole := x +' b *' Op Quotient a b in [[whole <=' a]; [a <=' whole]]
  | Op Power c a => [[c <=' ONE; a <' x]; [c <=' ONE; ONE <=' a; x <=' ONE]]
  | Op Log _ a => let p := Op Power TWO x in [[a <=' p]; [x <=' ZERO; p <' TWO *' a]]
  | Op Equal a b => zero_or_one ++ [[NOT x; a <=' b]; [NOT x; b <=' a]; [x; a <' b; b <' a]]
  | Op Unequal a b => zero_or_one ++ [[NOT x; a <' b; b <' a]; [x; a <=' b]; [x; b <=' a]]
  | Op (Below | AtMost | AtLeast | Above) _ _ => zero_or_one
  end.

Lemma b2n_holds b : Nat.b2n b <> 0 <-> b = true.
Proof. now destruct b. Qed.

Lemma holds_below sizes a b : holds_at sizes (a <' b) <-> meaning sizes [] a < meaning sizes [] b.
Proof. unfold holds_at. simpl. now rewrite b2n_holds, Nat.ltb_lt. Qed.

Lemma holds_not sizes c : holds_at sizes (NOT c) <-> meaning sizes [] c = 0.
Proof. change (1 - meaning sizes [] c <> 0 <-> meaning sizes [] c = 0). lia. Qed.

(** Splits on each comparison of naturals in the goal, and on those inside it. *)
Ltac compare_naturals :=
  change (N.to_nat 0) with 0 in *; change (N.to_nat 1) with 1 in *; change (N.to_nat 2) with 2 in *;
  let cases spec := (let H := fresh in destruct spec as [H|H]; revert H; cbn [Nat.b2n negb]) in
  repeat match goal with
  | |- context [?a <=? ?b] => cases (Nat.leb_spec a b)
  | |- context [?a <? ?b] => cases (Nat.ltb_spec a b)
  | |- context [?a =? ?b] => cases (Nat.eqb_spec a b)
  end.

Theorem clauses_hold sizes x : Forall (fold_right (fun c rest => holds_at sizes c \/ rest) False) (clauses_of x).
Proof.
  destruct x as [| | |s a b| |c a b]; try apply Forall_nil.
  1: set (i := meaning sizes [] a); set (j := meaning sizes [] b); destruct s.
  4: pose proof (definition_of_quotient i j).
  5: pose proof (definition_of_remainder i j).
  6: pose proof (definition_of_power i j).
  7: pose proof (definition_of_logarithm j).
  all: try subst i j; cbn [clauses_of app]; repeat (apply Forall_cons || apply Forall_nil); cbn [fold_right];
    unfold holds_at; cbn [meaning operator]; compare_naturals; lia.
Qed.

(** * Atoms *)

(** Adds the parts of [x] that are new, and those that its clauses mention. The last found is first. *)
Fixpoint with_parts (x : index) (known : list index) : list index :=
  let adding i known := if existsb (same_index i) known then known else i :: known in
  match x with
  | Num _ => known
  | Op (Plus | Times) a b => with_parts b (with_parts a known)
  | _ =>
      if existsb (same_index x) known then known else
      match x with
      | Op Remainder a b => x :: adding (Op Quotient a b) (with_parts b (with_parts a known))
      | Op Log _ a => Op Power TWO x :: x :: with_parts a known
      | Op _ a b => adding x (with_parts b (with_parts a known))
      | If c a b => x :: with_parts b (with_parts a (with_parts c known))
      | _ => x :: known
      end
  end.

Definition atoms_of (conditions : list index) : list index :=
  fold_left (fun known c => with_parts c known) conditions [].

Fixpoint find_atom (x : index) (atoms : list index) (number : positive) : option polynomial :=
  match atoms with
  | [] => None
  | y :: rest => if same_index x y then Some [(1%Z, [number])] else find_atom x rest (Pos.succ number)
  end.

Section Atoms.
  Variable atoms : list index.

  (** They are numbered from 1. *)
  Definition atom_at (number : positive) : index := nth (Pos.to_nat number - 1) atoms ZERO.

  Fixpoint polynomial_of (x : index) : option polynomial :=
    match x with
    | Num n => Some (constant (Z.of_N n))
    | Op Plus a b => do p <- polynomial_of a; do q <- polynomial_of b; Some (add p q)
    | Op Times a b => do p <- polynomial_of a; do q <- polynomial_of b; Some (multiply p q)
    | Op Power a (Num n) => do p <- polynomial_of a; Some (raise p (N.to_nat n))
    | _ => find_atom x atoms 1
    end.

  Definition at_most_by (gap : Z) (a b : index) : option polynomial :=
    do p <- polynomial_of a; do q <- polynomial_of b; Some (tighten (subtract q (add (constant gap) p))).

  Fixpoint inequality_of (c : index) : option polynomial :=
    match c with
    | Op AtMost a b | Op AtLeast b a => at_most_by 0 a b
    | Op Below a b | Op Above b a => at_most_by 1 a b
    | Op Minus a b => if is_literal 1 a then option_map opposite (inequality_of b) else at_most_by 1 ZERO c
    | _ => at_most_by 1 ZERO c
    end.
End Atoms.

Definition atom_values (atoms : list index) (sizes : list nat) (number : positive) : Z :=
  Z.of_nat (meaning sizes [] (atom_at atoms number)).

Lemma find_atom_sound x atoms : forall first p, find_atom x atoms first = Some p ->
  exists number, p = [(1%Z, [number])] /\ (first <= number)%positive
    /\ nth (Pos.to_nat number - Pos.to_nat first) atoms ZERO = x.
Proof.
  induction atoms as [|y atoms IH]; intros first p; cbn [find_atom]; [easy|]. destruct (same_index x y) eqn:E.
  - intros [= <-]. exists first. rewrite Nat.sub_diag. apply same_index_eq in E. now repeat split.
  - intros (number & -> & later & <-)%IH. exists number. repeat split; [lia|].
    now replace (Pos.to_nat number - Pos.to_nat first)
      with (S (Pos.to_nat number - Pos.to_nat (Pos.succ first))) by lia.
Qed.

Section Soundness.
  Variables (atoms : list index) (sizes : list nat).
  Notation value := (value_at (atom_values atoms sizes)).

  Lemma polynomial_of_sound x : forall p, polynomial_of atoms x = Some p -> value p = Z.of_nat (meaning sizes [] x).
  Proof.
    assert (atom : forall x p, find_atom x atoms 1 = Some p -> value p = Z.of_nat (meaning sizes [] x)).
    { intros y p (number & -> & _ & <-)%find_atom_sound. cbn [value_at product_of]. unfold atom_values, atom_at.
      change (Pos.to_nat 1) with 1. lia. }
    induction x as [n| | |s a IHa b IHb| |]; try apply atom.
    { intros p [= <-]. rewrite value_constant. simpl. lia. }
    destruct s; try apply atom; [| |destruct b; try apply atom]; cbn [polynomial_of meaning operator];
      (destruct (polynomial_of atoms a); [|easy]); try (destruct (polynomial_of atoms b); [|easy]); intros ? [= <-].
    - now rewrite value_add, IHa, IHb, Nat2Z.inj_add.
    - now rewrite value_multiply, IHa, IHb, Nat2Z.inj_mul.
    - now rewrite value_raise, IHa, Nat2Z.inj_pow.
  Qed.

  Lemma at_most_by_sound gap a b p : at_most_by atoms gap a b = Some p ->
    (0 <= value p <-> gap + Z.of_nat (meaning sizes [] a) <= Z.of_nat (meaning sizes [] b))%Z.
  Proof.
    unfold at_most_by. destruct (polynomial_of atoms a) eqn:A, (polynomial_of atoms b) eqn:B; try easy.
    intros [= <-]. apply polynomial_of_sound in A, B.
    rewrite tighten_spec, value_subtract, value_add, value_constant. lia.
  Qed.

  Lemma inequality_of_sound c : forall p, inequality_of atoms c = Some p -> (0 <= value p)%Z <-> holds_at sizes c.
  Proof.
    assert (nonzero : forall c p, at_most_by atoms 1 ZERO c = Some p -> (0 <= value p)%Z <-> holds_at sizes c).
    { intros x p ->%at_most_by_sound. unfold holds_at. rewrite meaning_zero. lia. }
    induction c as [| | |s a _ b IH| |]; try apply nonzero. destruct s; try apply nonzero; cbn [inequality_of].
    2-5: intros p ->%at_most_by_sound; unfold holds_at; cbn [meaning operator]; compare_naturals; lia.
    destruct (is_literal 1 a) eqn:E; [apply is_literal_eq in E as ->|apply nonzero].
    destruct (inequality_of atoms b) as [q|]; [|easy]. intros p [= <-].
    specialize (IH q eq_refl). rewrite value_opposite, holds_not. unfold holds_at in IH. lia.
  Qed.
End Soundness.
