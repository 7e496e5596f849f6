(** Types as a certificate writes them, and the type of the model that each denotes. *)

From PQR Require Export Checker.Indices.

(** A list binds a position in its [element], and a forall its index in [effect], [body] and [condition]. *)
Inductive type_expr :=
| TUnit
| TNat
| TWire (k : kind) (depth : index)
| TBang (effect : index) (body : type_expr)
| TTensor (parts : list type_expr)
| TArrow (domain codomain : type_expr) (effect captured : index)
| TList (length : index) (element : type_expr)
| TCirc (effect : index) (inputs outputs : type_expr)
| TForall (name : string) (implicit : bool) (limit : option index) (captured effect : index)
    (body : type_expr) (condition : option index).

Fixpoint is_parameter (A : type_expr) : bool :=
  match A with
  | TUnit | TNat | TBang _ _ | TCirc _ _ _ => true
  | TWire _ _ | TArrow _ _ _ _ => false
  | TTensor parts => forallb is_parameter parts
  | TList _ A | TForall _ _ _ _ _ A _ => is_parameter A
  end.

Fixpoint is_bundle (A : type_expr) : bool :=
  match A with
  | TUnit | TWire _ _ => true
  | TTensor parts => forallb is_bundle parts
  | TList _ A => is_bundle A
  | _ => false
  end.

Definition allows (sizes positions : list nat) (limit condition : option index) (n : nat) : Prop :=
  match limit, condition with
  | None, None => True
  | Some i, None => n < meaning sizes positions i
  | None, Some c => meaning sizes (n :: positions) c <> 0
  | Some i, Some c => n < meaning sizes positions i /\ meaning sizes (n :: positions) c <> 0
  end.

Fixpoint denote (sizes positions : list nat) (A : type_expr) : type :=
  let here := meaning sizes positions in
  match A with
  | TUnit => Unit
  | TNat => Nat
  | TWire k d => Wire k (here d)
  | TBang e A => Bang (here e) (denote sizes positions A)
  | TTensor parts => Tensor (map (denote sizes positions) parts)
  | TArrow A B e c => Arrow (denote sizes positions A) (denote sizes positions B) (here e) (here c)
  | TList n A => List (here n) (fun k => denote sizes (k :: positions) A)
  | TCirc e T U => Circ (here e) (denote sizes positions T) (denote sizes positions U)
  | TForall _ _ limit c e A condition =>
      ForAll (if is_parameter A then None else Some (here c))
        (fun n => allows sizes positions limit condition n)
        (fun n => meaning sizes (n :: positions) e) (fun n => denote sizes (n :: positions) A)
  end.

Fixpoint shape_of (T : type_expr) : shape :=
  match T with
  | TWire k _ => OneWire k
  | TTensor parts => fold_right Beside NoWire (map shape_of parts)
  | TList n T => Row n (shape_of T)
  | _ => NoWire
  end.

Fixpoint same_type (A B : type_expr) : bool :=
  match A, B with
  | TUnit, TUnit | TNat, TNat => true
  | TWire k d, TWire k' d' => same_kind k k' &&& same_index d d'
  | TBang i A, TBang i' A' | TList i A, TList i' A' => same_index i i' &&& same_type A A'
  | TTensor parts, TTensor parts' => same_list same_type parts parts'
  | TArrow A B e c, TArrow A' B' e' c' => same_type A A' &&& same_type B B' &&& same_index e e' &&& same_index c c'
  | TCirc e T U, TCirc e' T' U' => same_index e e' &&& same_type T T' &&& same_type U U'
  | TForall x implicit limit c e A condition, TForall x' implicit' limit' c' e' A' condition' =>
      String.eqb x x' &&& Bool.eqb implicit implicit' &&& same_option same_index limit limit'
      &&& same_index c c' &&& same_index e e' &&& same_type A A' &&& same_option same_index condition condition'
  | _, _ => false
  end.

Fixpoint substitute_type (s : substitution) (A : type_expr) : type_expr :=
  match A with
  | TUnit | TNat => A
  | TWire k d => TWire k (substitute s d)
  | TBang e A => TBang (substitute s e) (substitute_type s A)
  | TTensor parts => TTensor (map (substitute_type s) parts)
  | TArrow A B e c => TArrow (substitute_type s A) (substitute_type s B) (substitute s e) (substitute s c)
  | TList n A => TList (substitute s n) (substitute_type (under_binder s) A)
  | TCirc e T U => TCirc (substitute s e) (substitute_type s T) (substitute_type s U)
  | TForall x implicit limit c e A condition =>
      let inner := under_binder s in
      TForall x implicit (option_map (substitute s) limit) (substitute s c) (substitute inner e)
        (substitute_type inner A) (option_map (substitute inner) condition)
  end.

Definition instantiate_type (A : type_expr) (i : index) : type_expr := substitute_type (instance i) A.

(** A{start+k/k}, under the binder of k. *)
Definition shifted (A : type_expr) (start : index) : type_expr :=
  substitute_type (Substitution Free (fun k => if k =? 0 then plus (renumber S start) (Bound 0) else Bound k)) A.

Definition if_any {A} (holds : A -> bool) (a : option A) : bool := match a with Some a => holds a | None => true end.

(** As [only], of each index in a type. *)
Fixpoint only_in_type (free bound : nat -> bool) (A : type_expr) : bool :=
  let inner k := match k with 0 => true | S k => bound k end in
  match A with
  | TUnit | TNat => true
  | TWire _ d => only free bound d
  | TBang e A => only free bound e &&& only_in_type free bound A
  | TTensor parts => forallb (only_in_type free bound) parts
  | TArrow A B e c =>
      only_in_type free bound A &&& only_in_type free bound B &&& only free bound e &&& only free bound c
  | TList n A => only free bound n &&& only_in_type free inner A
  | TCirc e T U => only free bound e &&& only_in_type free bound T &&& only_in_type free bound U
  | TForall _ _ limit c e A condition =>
      if_any (only free bound) limit &&& only free bound c &&& only free inner e
      &&& only_in_type free inner A &&& if_any (only free inner) condition
  end.

(** What the format asks of each index and type. Soundness needs none of it. *)

Definition is_base (i : index) : bool := match i with Num n => (2 <=? n)%N | _ => false end.

Fixpoint is_proper (i : index) : bool :=
  match i with
  | Num _ | Free _ | Bound _ => true
  | Op s a b =>
      match s with Power => is_base a || is_base b | Log => is_literal 2 a | _ => true end
      && is_proper a && is_proper b
  | Range _ a b => is_proper a && is_proper b
  | If c a b => is_proper c && is_proper a && is_proper b
  end.

Definition is_absent {A} : option A -> bool := if_any (fun _ => false).

Fixpoint is_proper_type (A : type_expr) : bool :=
  match A with
  | TUnit | TNat => true
  | TWire _ d => is_proper d
  | TBang i A | TList i A => is_proper i && is_proper_type A
  | TTensor parts => (2 <=? length parts) && forallb is_proper_type parts
  | TArrow A B e c => is_proper_type A && is_proper_type B && is_proper e && is_proper c
  | TCirc e T U => is_proper e && is_bundle T && is_bundle U && is_proper_type T && is_proper_type U
  | TForall _ implicit limit c e A condition =>
      implb implicit (is_absent limit && is_absent condition)
      && if_any is_proper limit && is_proper c && is_proper e && is_proper_type A && if_any is_proper condition
  end.
