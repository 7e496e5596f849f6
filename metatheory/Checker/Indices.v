(** Building indices as the kernel does: each constructor folds literals and units. *)

From PQR Require Export Model.

Notation ZERO := (Num 0).
Notation ONE := (Num 1).
Notation TWO := (Num 2).

Scheme Equality for symbol.
Scheme Equality for aggregate.

(** Evaluation is strict, so [&&] would go on comparing after the first difference. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).

Fixpoint same_index (i j : index) : bool :=
  match i, j with
  | Num a, Num b => (a =? b)%N
  | Free a, Free b | Bound a, Bound b => a =? b
  | Op s a b, Op s' a' b' => symbol_beq s s' &&& same_index a a' &&& same_index b b'
  | Range s a b, Range s' a' b' => aggregate_beq s s' &&& same_index a a' &&& same_index b b'
  | If c a b, If c' a' b' => same_index c c' &&& same_index a a' &&& same_index b b'
  | _, _ => false
  end.

Definition same_option {A} (same : A -> A -> bool) (a b : option A) : bool :=
  match a, b with Some a, Some b => same a b | None, None => true | _, _ => false end.

Definition same_list {A} (same : A -> A -> bool) : list A -> list A -> bool :=
  fix compare l l' :=
    match l, l' with
    | [], [] => true
    | a :: l, a' :: l' => same a a' &&& compare l l'
    | _, _ => false
    end.

(** [operator], on binary numbers. *)
Definition on_literals (s : symbol) (a b : N) : N :=
  match s with
  | Plus => a + b | Minus => a - b | Times => a * b | Quotient => a / b | Remainder => a mod b
  | Power => a ^ b | Log => N.log2_up b | Max => N.max a b | Min => N.min a b
  | Below => N.b2n (a <? b) | AtMost => N.b2n (a <=? b) | Equal => N.b2n (a =? b)
  | Unequal => N.b2n (negb (a =? b)) | AtLeast => N.b2n (b <=? a) | Above => N.b2n (b <? a)
  end%N.

Definition is_literal (n : N) (i : index) : bool := same_index i (Num n).

Definition with_literals_folded (s : symbol) (i j : index) : index :=
  match i, j with Num a, Num b => Num (on_literals s a b) | _, _ => Op s i j end.

Definition operate (s : symbol) (i j : index) : index :=
  match s with
  | Plus => if is_literal 0 j then i else if is_literal 0 i then j else with_literals_folded s i j
  | Minus => if is_literal 0 j then i else with_literals_folded s i j
  | Max =>
      if is_literal 0 j then i else if is_literal 0 i then j
      else if same_index i j then i else with_literals_folded s i j
  | Times =>
      if is_literal 0 i || is_literal 1 j then i
      else if is_literal 0 j || is_literal 1 i then j else with_literals_folded s i j
  | Power =>
      if is_literal 1 i || is_literal 1 j then i
      else if is_literal 0 j then ONE
      else if is_literal 0 i then with_literals_folded Minus ONE j else with_literals_folded s i j
  | _ => with_literals_folded s i j
  end.

Definition plus := operate Plus.
Definition minus := operate Minus.
Definition times := operate Times.
Definition maximum := operate Max.
Definition negation := minus ONE.

Definition conditional (c i j : index) : index :=
  match c with
  | Num n => if (n =? 0)%N then j else i
  | _ => if same_index i j then i else If c i j
  end.

(** Each free variable meets [free], and each bound one that points out of [i] meets [bound]. *)
Fixpoint only (free bound : nat -> bool) (i : index) : bool :=
  match i with
  | Num _ => true
  | Free l => free l
  | Bound k => bound k
  | Op _ a b => only free bound a &&& only free bound b
  | Range _ a b => only free bound a &&& only free (fun k => match k with 0 => true | S k => bound k end) b
  | If c a b => only free bound c &&& only free bound a &&& only free bound b
  end.

(** Renumber the bound variables that point out of [i]. *)
Fixpoint renumber (f : nat -> nat) (i : index) : index :=
  match i with
  | Num _ | Free _ => i
  | Bound k => Bound (f k)
  | Op s a b => Op s (renumber f a) (renumber f b)
  | Range s a b => Range s (renumber f a) (renumber (fun k => match k with 0 => 0 | S k => S (f k) end) b)
  | If c a b => If (renumber f c) (renumber f a) (renumber f b)
  end.

Definition over (a : aggregate) (limit body : index) : index :=
  if aggregate_beq a SumOver &&& only (fun _ => true) (fun k => negb (k =? 0)) body
  then times limit (renumber pred body)
  else if is_literal 0 limit || is_literal 0 body then ZERO else Range a limit body.

Record substitution := Substitution { for_free : nat -> index; for_bound : nat -> index }.

Definition under_binder (s : substitution) : substitution :=
  Substitution (fun l => renumber S (for_free s l))
    (fun k => match k with 0 => Bound 0 | S k => renumber S (for_bound s k) end).

Fixpoint substitute (s : substitution) (i : index) : index :=
  match i with
  | Num _ => i
  | Free l => for_free s l
  | Bound k => for_bound s k
  | Op o a b => operate o (substitute s a) (substitute s b)
  | Range o a b => over o (substitute s a) (substitute (under_binder s) b)
  | If c a b => conditional (substitute s c) (substitute s a) (substitute s b)
  end.

(** {i/k}, where k is the binder that the body stood under. *)
Definition instance (i : index) : substitution :=
  Substitution Free (fun k => match k with 0 => i | S k => Bound k end).

(** Makes the body of a binder for the variable at that level. *)
Definition abstraction (level : nat) : substitution :=
  Substitution (fun l => if l =? level then Bound 0 else Free l) (fun k => Bound (S k)).

(** {i/the variable at that level} *)
Definition replacing (level : nat) (i : index) : substitution :=
  Substitution (fun l => if l =? level then i else Free l) Bound.

Definition instantiate (body i : index) : index := substitute (instance i) body.

(** The sum or the maximum of several indices, as a balanced tree. The fuel is never short. *)
Fixpoint balanced (fuel : nat) (s : symbol) (l : list index) : index :=
  match fuel, l with
  | S fuel, _ :: _ :: _ =>
      let half := Nat.div2 (S (length l)) in
      operate s (balanced fuel s (firstn half l)) (balanced fuel s (skipn half l))
  | _, _ => fold_right (operate s) ZERO l
  end.

Definition sum_of (l : list index) : index := balanced (length l) Plus l.
Definition max_of (l : list index) : index := balanced (length l) Max l.
