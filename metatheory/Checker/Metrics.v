(** What is counted: the wire count of a type, how sizes compose, and the types of gates. *)

From PQR Require Export Checker.Types.

Definition adds_up (m : metric) : bool := match m with Count _ => true | _ => false end.
Definition is_depth (m : metric) : bool := match m with Depth _ => true | _ => false end.
Definition is_reversibility (m : metric) : bool := match m with Reversibility => true | _ => false end.

(** The size of one circuit after another. *)
Definition sequence (m : metric) (first second : index) : index :=
  if adds_up m then plus first second else maximum first second.

(** The size of a sequence of circuits, of which the k-th has size [body]. *)
Definition repeated (m : metric) (times body : index) : index :=
  over (if adds_up m then SumOver else MaxOver) times body.

Definition weight_index (m : metric) (name : string) (reversible : bool) : index :=
  match m with
  | Width _ => ZERO
  | Count w | Depth w => Num (weight_of_name w name)
  | Reversibility => if reversible then ZERO else ONE
  end.

Definition weighs_inverses_alike (m : metric) : bool :=
  forallb (fun '(a, b) => same_index (weight_index m a true) (weight_index m b true)) inverse_pairs.

(** #(A) *)
Fixpoint count_of (m : metric) (A : type_expr) : index :=
  match A with
  | TUnit | TNat | TBang _ _ | TCirc _ _ _ => ZERO
  | TWire k _ => if is_counted m k then ONE else ZERO
  | TTensor parts => sum_of (map (count_of m) parts)
  | TList n A => over SumOver n (count_of m A)
  | TArrow _ _ _ captured => captured
  | TForall _ _ _ captured _ A _ => if is_parameter A then ZERO else captured
  end.

(** T{D}: the same wires, all at one depth. *)
Fixpoint at_depth (T : type_expr) (d : index) : type_expr :=
  match T with
  | TWire k _ => TWire k d
  | TTensor parts => TTensor (map (fun part => at_depth part d) parts)
  | TList n T => TList n (at_depth T (renumber S d))
  | _ => T
  end.

(** Circ[I](T, U) from D. Under a depth that is Circ[D+I](T{D}, U{D+I}), and otherwise D is ignored. *)
Definition starting_at (m : metric) (d size : index) (T U : type_expr) : type_expr :=
  let start := if is_depth m then d else ZERO in
  let ending := if is_depth m then plus d size else ZERO in
  TCirc (plus start size) (at_depth T start) (at_depth U ending).

Definition gate_bundle (m : metric) (sized : bool) (size : index) (ws : list (kind * index)) : type_expr :=
  match map (fun '(k, d) => TWire k (if is_depth m then d else ZERO)) ws with
  | [] => TUnit
  | first :: rest =>
      let element := substitute_type (Substitution Free (fun k => Bound (S k))) first in
      let first := if sized then TList size element else first in
      match rest with [] => first | _ => TTensor (first :: rest) end
  end.

(** g ∈ G(T, U), with its cost, on inputs of the given depths. *)
Definition gate_type (m : metric) (name : string) (g : signature) (size : index) (depths : list index) : type_expr :=
  let cost := weight_index m name (has_inverse g) in
  let deepest := plus (max_of depths) cost in
  let T := gate_bundle m (has_size g) size (combine (input_kinds g) depths) in
  let U := gate_bundle m (has_size g) size (map (fun k => (k, deepest)) (output_kinds g)) in
  let just_ends := (length (output_kinds g) =? 0) && is_literal 0 cost in
  TCirc (if is_depth m then (if just_ends then ZERO else deepest)
         else plus (maximum (count_of m T) (count_of m U)) cost) T U.
