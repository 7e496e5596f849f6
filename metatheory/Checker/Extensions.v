(** The rules that the paper lacks, as in the kernel's [extensions.py], where each is drawn. *)

From PQR Require Export Checker.Rules.

(** Θ, i < I and C, given Θ, i < I, C. *)
Definition without_condition (s : scope) : scope * option index :=
  match s with Given inner c => (inner, Some c) | _ => (s, None) end.

(** The type of an abstraction over the variable at that level. *)
Definition abstracted (level : nat) x implicit limit captured (e : index) (A : type_expr) (condition : option index) :=
  let bound := abstraction level in
  TForall x implicit limit captured (substitute bound e) (substitute_type bound A)
    (option_map (substitute bound) condition).

Definition branches (j j' : judgment) : result context :=
  require same_type (type_of j) (type_of j') because "both branches have the same type";
  either (context_of j) (context_of j').

(** What must hold for a value of this type to have no wire. *)
Fixpoint is_empty (s : scope) (A : type_expr) : result (list goal) :=
  if is_parameter A then Ok [] else
  match A with
  | TTensor parts => check goals <- check_each (is_empty s) parts; Ok (concat goals)
  | TList n _ => Ok (equal s n ZERO)
  | _ => Refused "only lists are dropped"
  end.

Definition is_one_gate (V : term) : bool := match V with Gate _ _ _ | Declared _ _ | When _ => true | _ => false end.

(** A closed value of an earlier theorem. *)
Record cited := Cited { cited_metric : string; cited_term : term; cited_type : type_expr }.

Section Extensions.
  Variables (v : version) (m : metric).

  Definition rule_forall (body : judgment) (implicit : bool) : result judgment :=
    let G := context_of body in
    let (inner, condition) := without_condition (scope_of body) in
    check (s, x, limit) <- outer_scope inner G;
    check e <- effect body;
    require implb implicit (is_absent limit) because "an implicit index has no limit";
    require implb implicit (is_absent condition) because "an implicit index has no precondition";
    require implb (is_parameter (type_of body)) (only_parameters G)
      because "a duplicable abstraction uses no linear variable and no label";
    let A := abstracted (levels s) x implicit limit (wires_of v m G) e (type_of body) condition in
    Ok (value_judgment s G (IndexAbs (term_of body)) A).

  Definition rule_at (function : judgment) (i : index) : result judgment :=
    let s := scope_of function in
    check F <- value_type function;
    match F with
    | TForall _ _ limit _ e A condition =>
        check _ <- in_scope (index_in s i);
        let within := match limit with Some n => at_most s (plus i ONE) n | None => [] end in
        let goals := within ++ holds s (option_map (fun c => instantiate c i) condition) in
        Ok (Judgment s (context_of function) (IndexApp (term_of function) i) (instantiate_type A i)
          (Some (instantiate e i)) goals)
    | _ => not_of_the_form "Forall"
    end.

  Definition rule_rec (f : string) (body : judgment) : result judgment :=
    let (inner, condition) := without_condition (scope_of body) in
    check (s, x, limit) <- outer_scope inner [];
    check e <- effect body;
    let below limit := TBang ZERO (abstracted (levels s) x false limit ZERO e (type_of body) condition) in
    check G <- bind (context_of body) f (below (Some (Free (levels s))));
    require only_parameters G because "a recursive term uses no linear variable and no label";
    require lacks_level (levels s) G because "the index is not free in the context";
    Ok (value_judgment s G (Rec f (term_of body)) (below limit)).

  Definition rule_if (yes no : judgment) : result judgment :=
    match scope_of yes with
    | Given s c =>
        require same_scope (scope_of no) (Given s (negation c))
          because "the second branch is under the negation of that condition";
        check e <- effect yes;
        check e' <- effect no;
        check G <- branches yes no;
        Ok (computation_judgment s G (Branch c (term_of yes) (term_of no)) (type_of yes) (conditional c e e'))
    | _ => Refused "the first branch is under a condition"
    end.

  Definition rule_test (number yes no : judgment) : result judgment :=
    check _ <- nat_value number;
    check s <- common_scope number yes;
    check _ <- is_under s no;
    check e <- effect yes;
    check e' <- effect no;
    check joined <- branches yes no;
    check G <- union (context_of number) joined;
    Ok (computation_judgment s G (Test (term_of number) (term_of yes) (term_of no)) (type_of yes) (maximum e e')).

  Definition rule_split (position : index) (whole : judgment) : result judgment :=
    let s := scope_of whole in
    check (n, A) <- list_value whole;
    check _ <- in_scope (index_in s position);
    let parts := TTensor [TList position A; TList (minus n position) (shifted A position)] in
    Ok (Judgment s (context_of whole) (Split position (term_of whole)) parts None (at_most s position n)).

  Definition rule_append (first second : judgment) : result judgment :=
    check s <- common_scope first second;
    check (n, A) <- list_value first;
    check (n', A') <- list_value second;
    require same_type A' (shifted A n) because "the second list has the elements that follow those of the first";
    check G <- union (context_of first) (context_of second);
    Ok (value_judgment s G (Append (term_of first) (term_of second)) (TList (plus n n') A)).

  Definition rule_uncons (names : list string) (whole body : judgment) : result judgment :=
    check (n, A) <- list_value whole;
    let last := minus n ONE in
    match names with
    | [xs; x] =>
        take_apart (Uncons xs x (term_of whole) (term_of body)) names [TList last A; instantiate_type A last]
          whole body (at_most (scope_of whole) ONE n)
    | _ => Refused "there is one name for each part"
    end.

  Definition rule_drop (dropped body : judgment) : result judgment :=
    check A <- value_type dropped;
    check goals <- is_empty (scope_of dropped) A;
    take_apart (Drop (term_of dropped) (term_of body)) [] [] dropped body goals.

  Definition rule_assume (premise : judgment) (B : type_expr) : result judgment :=
    check j <- rule_vsub premise B;
    Ok (Judgment (scope_of j) (context_of j) (Assumed (term_of j)) (type_of j) (effect_of j) (own_goals j)).

  Definition rule_gate (s : scope) (name : string) (size : index) (depths : list index) (angle : list judgment) :=
    check _ <- in_scope (forallb (index_in s) (size :: depths));
    match lookup name gates with
    | Some g =>
        require length depths =? length (input_kinds g) because "there is one depth for each input";
        require has_size g || is_literal 0 size because "only a gate on a list has a size";
        require length angle =? angles g because "the gate is given the numbers of its angle";
        check _ <- check_each nat_value angle;
        check _ <- check_each (is_under s) angle;
        check G <- union_of (map context_of angle);
        Ok (value_judgment s G (Gate name size (map term_of angle)) (gate_type m name g size depths))
    | None => Refused ("'" ++ name ++ "' is not a gate")
    end.

  Definition rule_declared (s : scope) (name : string) (T : type_expr) (d : index) : result judgment :=
    require is_absent (lookup name gates) because "a declared gate is not named like a built-in one";
    check _ <- in_scope (type_in s T && index_in s d);
    require is_bundle T because "a circuit takes and gives wires only";
    let size := plus (count_of m T) (weight_index m name (is_literal 0 (count_of bits T))) in
    Ok (value_judgment s [] (Declared name (shape_of T)) (starting_at m d size T T)).

  Definition rule_when (gate : judgment) (d : index) : result judgment :=
    check (e, T, U) <- circ_value gate;
    require is_one_gate (term_of gate) because "it is of one gate";
    require same_type (at_depth U ZERO) (at_depth T ZERO) because "the gate returns the wires that it takes";
    check _ <- in_scope (index_in (scope_of gate) d);
    let bit := TWire Bit ZERO in
    let both := TTensor [bit; at_depth T ZERO] in
    Ok (value_judgment (scope_of gate) (context_of gate) (When (term_of gate))
          (starting_at m d (plus (count_of m bit) e) both both)).

  Definition rule_inverse (forwards : judgment) (d : index) : result judgment :=
    check (e, T, U) <- circ_value forwards;
    require weighs_inverses_alike m because "the metric weighs each gate and its inverse alike";
    check _ <- in_scope (index_in (scope_of forwards) d);
    let size := if is_reversibility m then times TWO e else e in
    Ok (value_judgment (scope_of forwards) (context_of forwards) (Inverse (term_of forwards))
      (starting_at m d size U T)).

  Definition rule_number (s : scope) (i : index) : result judgment :=
    check _ <- in_scope (index_in s i);
    Ok (value_judgment s [] (Number i) TNat).

  Definition rule_arithmetic (o : symbol) (first second : judgment) : result judgment :=
    check _ <- nat_value first;
    check _ <- nat_value second;
    check s <- common_scope first second;
    check G <- union (context_of first) (context_of second);
    Ok (value_judgment s G (Arithmetic o (term_of first) (term_of second)) TNat).

  Definition rule_units (s : scope) (n : index) : result judgment :=
    check _ <- in_scope (index_in s n);
    Ok (value_judgment s [] (Units n) (TList n TUnit)).

  Definition rule_cite (library : list cited) (s : scope) (position : nat) : result judgment :=
    match nth_error library position with
    | Some earlier =>
        require String.eqb (cited_metric earlier) (metric_name_of s)
          because "the cited theorem is about the same metric";
        check _ <- in_scope (type_in (Empty "") (cited_type earlier));
        Ok (value_judgment s [] (Defined (cited_term earlier)) (cited_type earlier))
    | None => Refused "the cited theorem is an earlier one"
    end.
End Extensions.
