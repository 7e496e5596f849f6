(** Θ ⊢s A <: B. The types direct the derivation, so a rule just returns the goals that it needs. *)

From PQR Require Export Checker.Scopes.

Definition check_pairs (f : type_expr -> type_expr -> result (list goal)) :=
  fix each (l l' : list type_expr) : result (list goal) :=
    match l, l' with
    | [], [] => Ok []
    | A :: l, B :: l' => check first <- f A B; check rest <- each l l'; Ok (first ++ rest)
    | _, _ => Refused "a subtype has as many components"
    end.

Fixpoint subtype_within (nesting : nat) (s : scope) (sub sup : type_expr) : result (list goal) :=
  match nesting with 0 => Refused "a type is nested too deep" | S nesting =>
  let subtype := subtype_within nesting in
  if same_type sub sup then Ok [] else
  match sub, sup with
  | TWire k d, TWire k' d' =>
      require same_kind k k' because "a subtype has the same kind of wire";
      Ok (at_most s d d')
  | TBang e A, TBang e' A' =>
      check body <- subtype s A A';
      Ok (body ++ at_most s e e')
  | TTensor parts, TTensor parts' => check_pairs (subtype s) parts parts'
  | TArrow A B e c, TArrow A' B' e' c' =>
      check domain <- subtype s A' A;
      check codomain <- subtype s B B';
      Ok (domain ++ codomain ++ at_most s e e' ++ equal s c c')
  | TList n A, TList n' A' =>
      let opened := substitute_type (opening s) in
      check element <- subtype (Extend s "k" (Some n)) (opened A) (opened A');
      Ok (equal s n n' ++ element)
  | TCirc e T U, TCirc e' T' U' =>
      check inputs <- subtype s T' T;
      check outputs <- subtype s U U';
      Ok (inputs ++ outputs ++ at_most s e e')
  | TForall _ implicit limit c e A condition, TForall x implicit' limit' c' e' A' condition' =>
      require Bool.eqb implicit implicit' because "a subtype has the same implicit indices";
      check narrower <- match limit, limit' with
                        | Some i, Some i' => Ok (at_most s i' i)
                        | Some _, None => Refused "a bounded index does not become unbounded"
                        | None, _ => Ok []
                        end;
      let opened := substitute (opening s) in
      let inner := perhaps_given (Extend s x limit') (option_map opened condition') in
      check body <- subtype inner (substitute_type (opening s) A) (substitute_type (opening s) A');
      Ok (narrower ++ equal s c c' ++ holds inner (option_map opened condition)
          ++ at_most inner (opened e) (opened e') ++ body)
  | _, _ => Refused "a subtype has the same shape"
  end end.

(** The kernel's limit on nesting is 400. *)
Definition subtype : scope -> type_expr -> type_expr -> result (list goal) := subtype_within 401.
