(** What a derivation proves: the type of a definition, and a bound on the whole of a call to it. *)

From PQR Require Export Checker.Derivations.

(** The binders that a call has passed are the first variables in scope. A closed type has none that gets 0. *)
Definition passed (binders : nat) : substitution :=
  Substitution (fun _ => ZERO) (fun k => if k <? binders then Free (binders - S k) else ZERO).

(** Of the stages that are left: the entries that they add to Θ, the levels of the implicit ones among
    those, the effect that [let] gives them in a row, and the count of their arguments. *)
Record call := { call_entries : list entry; implicit_levels : list nat; call_size : index; call_waiting : index }.

Section Calls.
  Variable m : metric.

  Definition before (entries : list entry) (implicit : list nat) (e argument : index) (rest : call) : call :=
    {| call_entries := entries ++ call_entries rest;
       implicit_levels := implicit ++ implicit_levels rest;
       call_size := sequence m (plus e (call_waiting rest)) (call_size rest);
       call_waiting := plus argument (call_waiting rest) |}.

  Definition binder_entries (binders : nat) (limit condition : option index) : list entry :=
    size_entry (option_map (substitute (passed binders)) limit)
    :: match condition with Some c => [Provided (substitute (passed (S binders)) c)] | None => [] end.

  Fixpoint call_of (binders : nat) (A : type_expr) : call :=
    let here := substitute (passed binders) in
    match A with
    | TBang e B => before [] [] (here e) ZERO (call_of binders B)
    | TForall _ implicit limit _ e B condition =>
        before (binder_entries binders limit condition) (if implicit then [binders] else [])
          (substitute (passed (S binders)) e) ZERO (call_of (S binders) B)
    | TArrow T B e _ | TCirc e T B =>
        before [] [] (here e) (count_of m (substitute_type (passed binders) T)) (call_of binders B)
    | _ => {| call_entries := []; implicit_levels := []; call_size := ZERO; call_waiting := ZERO |}
    end.

  Definition zeroing (levels : list nat) : substitution :=
    Substitution (fun l => if existsb (Nat.eqb l) levels then ZERO else Free l) Bound.

  (** Under reversibility, a call costs at most 1 where its inputs have inverses: where the implicit indices are 0. *)
  Definition inverses_in_call (entries : list entry) (implicit : list nat) (c : call) : list goal :=
    at_most_under (entries ++ call_entries c) (substitute (zeroing (implicit ++ implicit_levels c)) (call_size c)) ONE.

  (** So does a call of each circuit and function that it returns. *)
  Fixpoint inverses_in_result (entries : list entry) (implicit : list nat) (binders : nat) (A : type_expr) :
    list goal :=
    let in_part entries binders B :=
      inverses_in_call entries implicit (call_of binders B) ++ inverses_in_result entries implicit binders B in
    match A with
    | TBang _ B | TArrow _ B _ _ | TCirc _ _ B => inverses_in_result entries implicit binders B
    | TForall _ is_implicit limit _ _ B condition =>
        inverses_in_result (entries ++ binder_entries binders limit condition)
          (if is_implicit then binders :: implicit else implicit) (S binders) B
    | TTensor parts => flat_map (in_part entries binders) parts
    | TList n B => in_part (entries ++ [SizeBelow (substitute (passed binders) n)]) (S binders) B
    | TUnit | TNat | TWire _ _ => []
    end.
End Calls.

Definition check_theorem (v : version) (m : metric) (library : list cited) (d : derivation) (bound : index) :
  checked cited :=
  check (j, goals) <- check_derivation v m library d;
  check _ <- bang_value j;
  require match scope_of j with Empty _ => true | _ => false end because "a theorem has no free index variable";
  require length (context_of j) =? 0 because "a theorem has no free variable and no label";
  require is_proper_type (type_of j) because "a circuit takes and gives wires only";
  let c := call_of m 0 (type_of j) in
  let binders := length (filter (fun e => match e with Provided _ => false | _ => true end) (call_entries c)) in
  check _ <- in_scope (only (fun l => l <? binders) (fun _ => false) bound && is_proper bound);
  let inverses :=
    if is_reversibility m then inverses_in_call [] [] c ++ inverses_in_result m [] [] 0 (type_of j) else [] in
  Ok (Cited (metric_name_of (scope_of j)) (term_of j) (type_of j),
      goals ++ at_most_under (call_entries c) (call_size c) bound ++ inverses).

(** What the checker accepts, if each of its goals is one of those that are [proved]. *)
Definition accepted v m library d bound (proved : list goal) : result cited :=
  check (theorem, goals) <- check_theorem v m library d bound;
  require forallb (is_among proved) goals because "each goal is proved";
  Ok theorem.

(** * The statement of a theorem. On a known type and bound it unfolds to plain arithmetic. *)

Definition provided (condition : option Prop) (P : Prop) : Prop :=
  match condition with Some C => C -> P | None => P end.

(** [P] holds of the sizes, last first, the stages and the result of each call of a value of type [A]. *)
Fixpoint each_call (A : type_expr) (positions : list nat) (P : list nat -> list stage -> type -> Prop) : Prop :=
  let next first B positions := each_call B positions (fun sizes rest => P sizes (first :: rest)) in
  match A with
  | TBang _ B => next Forced B positions
  | TForall _ _ limit _ _ B condition =>
      forall n,
        provided (option_map (fun i => n < meaning [] positions i) limit)
          (provided (option_map (fun c => meaning [] (n :: positions) c <> 0) condition)
             (next (Size n) B (n :: positions)))
  | TArrow T B _ _ => next (Argument (denote [] positions T)) B positions
  | TCirc _ T B => next (Wires (denote [] positions T)) B positions
  | _ => P positions [] (denote [] positions A)
  end.

Definition statement (m : metric) (theorem : cited) (bound : index) : Prop :=
  each_call (cited_type theorem) [] (fun positions stages result =>
    whole_call m (cited_term theorem) stages result (meaning (rev positions) [] bound)).

(** Where the implicit indices are 0, the circuit holds no formal inverse. *)
Definition inverses_exist (theorem : cited) : Prop :=
  each_call (cited_type theorem) [] (fun positions stages result =>
    fold_right (fun l (P : Prop) => nth l (rev positions) 0 = 0 -> P)
      (whole_call Reversibility (cited_term theorem) stages result 1)
      (implicit_levels (call_of Reversibility 0 (cited_type theorem)))).

(** What a later theorem may cite. *)
Definition has_its_type (m : metric) (theorem : cited) : Prop :=
  exists v, value_of [] [] (cited_term theorem) = Some v /\ realizes m (denote [] [] (cited_type theorem)) v [].
