(** The index context Θ, well-formedness under it, and the goals Θ ⊨ I ≤ J. *)

From PQR Require Export Checker.Results Checker.Types Checker.Goals.

Inductive scope :=
| Empty (metric_name : string)
| Extend (outer : scope) (name : string) (limit : option index)
| Given (outer : scope) (condition : index).

Fixpoint same_scope (s s' : scope) : bool :=
  match s, s' with
  | Empty m, Empty m' => String.eqb m m'
  | Extend s x limit, Extend s' x' limit' => String.eqb x x' &&& same_option same_index limit limit' &&& same_scope s s'
  | Given s c, Given s' c' => same_index c c' &&& same_scope s s'
  | _, _ => false
  end.

Fixpoint metric_name_of (s : scope) : string :=
  match s with Empty name => name | Extend s _ _ | Given s _ => metric_name_of s end.

(** How many variables it has, which is the level of the next. *)
Fixpoint levels (s : scope) : nat :=
  match s with Empty _ => 0 | Extend s _ _ => S (levels s) | Given s _ => levels s end.

Definition size_entry (limit : option index) : entry := match limit with Some i => SizeBelow i | None => AnySize end.

Fixpoint entries_of (s : scope) : list entry :=
  match s with
  | Empty _ => []
  | Extend s _ limit => entries_of s ++ [size_entry limit]
  | Given s c => entries_of s ++ [Provided c]
  end.

Definition perhaps_given (s : scope) (condition : option index) : scope :=
  match condition with Some c => Given s c | None => s end.

(** Makes the variable of a binder the next one in scope. No well-formed body has the variables that get 0. *)
Definition opening (s : scope) : substitution :=
  let next := levels s in
  Substitution (fun l => if l <? next then Free l else ZERO) (fun k => if k =? 0 then Free next else ZERO).

Definition index_in (s : scope) (i : index) : bool :=
  let next := levels s in only (fun l => l <? next) (fun _ => false) i && is_proper i.

Definition type_in (s : scope) (A : type_expr) : bool :=
  let next := levels s in only_in_type (fun l => l <? next) (fun _ => false) A && is_proper_type A.

Fixpoint is_well_formed (s : scope) : bool :=
  match s with
  | Empty _ => true
  | Extend s _ limit => if_any (index_in s) limit && is_well_formed s
  | Given s c => index_in s c && is_well_formed s
  end.

Definition at_most_under (entries : list entry) (i j : index) : list goal :=
  let literal := match i, j with Num a, Num b => (a <=? b)%N | _, _ => false end in
  if same_index i j || literal then [] else [Goal entries i IsAtMost j].

Definition at_most (s : scope) : index -> index -> list goal := at_most_under (entries_of s).

Definition equal (s : scope) (i j : index) : list goal :=
  if same_index i j then [] else [Goal (entries_of s) i IsEqual j].

Definition holds (s : scope) (condition : option index) : list goal :=
  match condition with Some c => at_most s ONE c | None => [] end.
