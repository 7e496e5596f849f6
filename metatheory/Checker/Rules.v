(** The typing rules of the paper, as in the kernel's [rules.py], where each is drawn. *)

From PQR Require Export Checker.Judgments.

Definition value_judgment s G V A := Judgment s G V A None [].
Definition computation_judgment s G M A e := Judgment s G M A (Some e) [].

Fixpoint are_distinct (names : list string) : bool :=
  match names with [] => true | x :: rest => negb (existsb (String.eqb x) rest) && are_distinct rest end.

(** The conclusion of a rule that names the parts of a value in a body. *)
Definition take_apart (M : term) (names : list string) (types : list type_expr) (whole body : judgment)
    (goals : list goal) : result judgment :=
  require length names =? length types because "there is one name for each part";
  require are_distinct names because "the names are distinct";
  check rest <- bind_each (context_of body) (combine names types);
  check G <- union (context_of whole) rest;
  check s <- common_scope whole body;
  check e <- effect body;
  Ok (Judgment s G M (type_of body) (Some e) goals).

Section Rules.
  Variables (v : version) (m : metric).

  Definition rule_unit (s : scope) : result judgment := Ok (value_judgment s [] (Tuple []) TUnit).

  Definition rule_var (s : scope) (x : string) (A : type_expr) : result judgment :=
    check _ <- in_scope (type_in s A);
    Ok (value_judgment s [(x, A)] (Var x) A).

  Definition rule_abs (x : string) (A : type_expr) (body : judgment) : result judgment :=
    check _ <- in_scope (type_in (scope_of body) A);
    check G <- bind (context_of body) x A;
    check e <- effect body;
    Ok (value_judgment (scope_of body) G (Abs x (term_of body)) (TArrow A (type_of body) e (wires_of v m G))).

  Definition rule_app (function argument : judgment) : result judgment :=
    check s <- common_scope function argument;
    check F <- value_type function;
    match F with
    | TArrow A B e _ =>
        check A' <- value_type argument;
        require same_type A' A because "the argument has the function's domain";
        check G <- union (context_of argument) (context_of function);
        Ok (computation_judgment s G (App (term_of function) (term_of argument)) B e)
    | _ => not_of_the_form "Arrow"
    end.

  Definition rule_lift (body : judgment) : result judgment :=
    require only_parameters (context_of body) because "a lifted term uses no linear variable and no label";
    check e <- effect body;
    Ok (value_judgment (scope_of body) (context_of body) (Lift (term_of body)) (TBang e (type_of body))).

  Definition rule_force (lifted : judgment) : result judgment :=
    check (e, A) <- bang_value lifted;
    Ok (computation_judgment (scope_of lifted) (context_of lifted) (Force (term_of lifted)) A e).

  Definition rule_apply (circuit bundle : judgment) : result judgment :=
    check s <- common_scope circuit bundle;
    check (e, T, U) <- circ_value circuit;
    check T' <- value_type bundle;
    require same_type T' T because "the wires have the circuit's input type";
    check G <- union (context_of circuit) (context_of bundle);
    Ok (computation_judgment s G (Apply (term_of circuit) (term_of bundle)) U e).

  Definition rule_box (lifted : judgment) : result judgment :=
    check (T, U, e) <- lifted_function lifted;
    require is_bundle T && is_bundle U because "a circuit takes and gives wires only";
    Ok (computation_judgment (scope_of lifted) (context_of lifted) (Box (shape_of T) (term_of lifted))
          (TCirc e T U) ZERO).

  Definition rule_nil (s : scope) (A : type_expr) : result judgment :=
    require match A with TList n _ => is_literal 0 n | _ => false end because "nil is a list of length 0";
    check _ <- in_scope (type_in s A);
    Ok (value_judgment s [] Nil A).

  Definition rule_cons (head tail : judgment) : result judgment :=
    check s <- common_scope head tail;
    check (n, A) <- list_value tail;
    check A' <- value_type head;
    require same_type A' (instantiate_type A n) because "the head has the element type at its position";
    check G <- union (context_of head) (context_of tail);
    Ok (value_judgment s G (Cons (term_of head) (term_of tail)) (TList (plus n ONE) A)).

  Definition rule_fold (step initial : judgment) (list_type : type_expr) : result judgment :=
    let s := scope_of initial in
    let level := levels s in
    let i := Free level in
    check (domain, codomain, e) <- lifted_function step;
    check (outer, _, limit) <- outer_scope (scope_of step) (context_of step);
    require same_scope outer s because "the step is under the fold's index context and its index";
    check _ <- in_scope (type_in s list_type);
    match list_type, domain with
    | TList n A, TTensor [B; element] =>
        require same_option same_index limit (Some n) because "the fold's index is below the length of the list";
        let waiting := minus (minus n ONE) i in
        let accumulator_at j := substitute_type (replacing level j) B in
        require same_type element (instantiate_type A waiting) because "the step takes the next element";
        require same_type codomain (accumulator_at (plus i ONE)) because "the step returns the next accumulator";
        check first <- value_type initial;
        require same_type first (accumulator_at ZERO) because "the initial value is the accumulator at step 0";
        let captured := wires_of v m (context_of initial) in
        let each := substitute (abstraction level) (plus e (count_of m (TList waiting A))) in
        let size := sequence m captured (repeated m n each) in
        check G <- union (context_of step) (context_of initial);
        Ok (value_judgment s G (Fold (term_of step) (term_of initial))
          (TArrow list_type (accumulator_at n) size captured))
    | TList _ _, _ => Refused "the step takes a pair"
    | _, _ => Refused "a fold is over a list"
    end.

  Definition rule_dest (names : list string) (whole body : judgment) : result judgment :=
    check A <- value_type whole;
    match A with
    | TTensor parts => take_apart (Dest names (term_of whole) (term_of body)) names parts whole body []
    | _ => not_of_the_form "Tensor"
    end.

  Definition rule_pair (parts : list judgment) : result judgment :=
    match parts with
    | first :: _ :: _ =>
        check types <- check_each value_type parts;
        check G <- union_of (map context_of parts);
        check _ <- check_each (is_under (scope_of first)) parts;
        Ok (value_judgment (scope_of first) G (Tuple (map term_of parts)) (TTensor types))
    | _ => Refused "a tuple has at least two components"
    end.

  Definition rule_return (returned : judgment) : result judgment :=
    check A <- value_type returned;
    let G := context_of returned in
    Ok (computation_judgment (scope_of returned) G (Return (term_of returned)) A (wires_of v m G)).

  Definition rule_let (x : string) (bound body : judgment) : result judgment :=
    check s <- common_scope bound body;
    check bystanders <- bind (context_of body) x (type_of bound);
    check first <- effect bound;
    check second <- effect body;
    check G <- union (context_of bound) bystanders;
    let size := sequence m (plus first (wires_of v m bystanders)) second in
    Ok (computation_judgment s G (Let x (term_of bound) (term_of body)) (type_of body) size).

  Definition rule_vsub (premise : judgment) (B : type_expr) : result judgment :=
    let s := scope_of premise in
    check A <- value_type premise;
    check _ <- in_scope (type_in s B);
    check goals <- subtype s A B;
    Ok (Judgment s (context_of premise) (term_of premise) B None goals).

  Definition rule_csub (premise : judgment) (B : type_expr) (size : index) : result judgment :=
    let s := scope_of premise in
    check _ <- in_scope (type_in s B);
    check goals <- subtype s (type_of premise) B;
    check e <- effect premise;
    check _ <- in_scope (index_in s size);
    Ok (Judgment s (context_of premise) (term_of premise) B (Some size) (goals ++ at_most s e size)).
End Rules.
