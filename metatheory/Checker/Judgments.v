(** What a step concludes, and what the rules ask of their premises. *)

From PQR Require Export Checker.Contexts Checker.Subtyping.

(** Θ; Γ ⊢v V : A, or with an effect Θ; Γ ⊢c M : A ; I. It holds if its own goals and its premises do. *)
Record judgment := Judgment
  { scope_of : scope; context_of : context; term_of : term; type_of : type_expr;
    effect_of : option index; own_goals : list goal }.

Definition value_type (j : judgment) : result type_expr :=
  match effect_of j with None => Ok (type_of j) | Some _ => Refused "the premise is a value" end.

Definition effect (j : judgment) : result index :=
  match effect_of j with Some e => Ok e | None => Refused "the premise is a computation" end.

Definition not_of_the_form {A} (form : string) : result A :=
  Refused ("the premise has a type of the form " ++ form).

Definition list_value (j : judgment) : result (index * type_expr) :=
  check A <- value_type j; match A with TList n A => Ok (n, A) | _ => not_of_the_form "List" end.

Definition bang_value (j : judgment) : result (index * type_expr) :=
  check A <- value_type j; match A with TBang e A => Ok (e, A) | _ => not_of_the_form "Bang" end.

Definition nat_value (j : judgment) : result unit :=
  check A <- value_type j; match A with TNat => Ok tt | _ => not_of_the_form "Nat" end.

Definition circ_value (j : judgment) : result (index * type_expr * type_expr) :=
  check A <- value_type j;
  match A with
  | TCirc e T U => require is_bundle T && is_bundle U because "a circuit takes and gives wires only"; Ok (e, T, U)
  | _ => not_of_the_form "Circ"
  end.

(** The domain, the codomain and the effect of a premise of type ![0](A -o[I, J] B). *)
Definition lifted_function (j : judgment) : result (type_expr * type_expr * index) :=
  check (cost, F) <- bang_value j;
  require is_literal 0 cost because "the function costs nothing to force";
  match F with TArrow A B e _ => Ok (A, B, e) | _ => Refused "a function is lifted" end.

Definition is_under (s : scope) (j : judgment) : result unit :=
  require same_scope s (scope_of j) because "the premises share one index context and metric"; Ok tt.

Definition common_scope (j j' : judgment) : result scope := check _ <- is_under (scope_of j) j'; Ok (scope_of j).

(** Θ, i and I, given Θ, i < I. The variable must not escape through the context. *)
Definition outer_scope (s : scope) (G : context) : result (scope * string * option index) :=
  match s with
  | Extend outer x limit =>
      require lacks_level (levels outer) G because "the index is not free in the context"; Ok (outer, x, limit)
  | _ => Refused "the premise is under an index variable"
  end.

Definition in_scope (is_so : bool) : result unit := require is_so because "every index variable is in scope"; Ok tt.
