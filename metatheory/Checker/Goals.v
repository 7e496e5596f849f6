(** The index judgments that the checker leaves to be proved, and what it is for one to be true. *)

From PQR Require Export Checker.Indices.

(** An index context, from the outside in, without its names. *)
Inductive entry := AnySize | SizeBelow (limit : index) | Provided (condition : index).

Inductive relation := IsAtMost | IsEqual.

Record goal := Goal { given : list entry; left_side : index; related : relation; right_side : index }.

(** [P] holds however the entries go on from [sizes]. On known entries this unfolds to plain arithmetic. *)
Fixpoint for_all (entries : list entry) (sizes : list nat) (P : list nat -> Prop) : Prop :=
  match entries with
  | [] => P sizes
  | AnySize :: rest => forall n, for_all rest (sizes ++ [n]) P
  | SizeBelow limit :: rest => forall n, n < meaning sizes [] limit -> for_all rest (sizes ++ [n]) P
  | Provided c :: rest => meaning sizes [] c <> 0 -> for_all rest sizes P
  end.

Definition is_true (g : goal) : Prop :=
  for_all (given g) [] (fun sizes =>
    match related g with
    | IsAtMost => meaning sizes [] (left_side g) <= meaning sizes [] (right_side g)
    | IsEqual => meaning sizes [] (left_side g) = meaning sizes [] (right_side g)
    end).

Definition same_entry (a b : entry) : bool :=
  match a, b with
  | AnySize, AnySize => true
  | SizeBelow i, SizeBelow j | Provided i, Provided j => same_index i j
  | _, _ => false
  end.

Scheme Equality for relation.

Definition same_goal (a b : goal) : bool :=
  same_index (left_side a) (left_side b) &&& same_index (right_side a) (right_side b)
  &&& relation_beq (related a) (related b) &&& same_list same_entry (given a) (given b).

Fixpoint is_among (proved : list goal) (g : goal) : bool :=
  match proved with [] => false | p :: rest => if same_goal g p then true else is_among rest g end.
