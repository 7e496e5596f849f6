(** A derivation has one constructor for each form of step in a certificate, with the same fields. *)

From PQR Require Export Checker.Extensions.

Inductive derivation :=
| by_unit (s : scope)
| by_var (s : scope) (name : string) (A : type_expr)
| by_abs (name : string) (domain : type_expr) (body : derivation)
| by_app (function argument : derivation)
| by_lift (body : derivation)
| by_force (lifted : derivation)
| by_apply (circuit bundle : derivation)
| by_box (lifted : derivation)
| by_nil (s : scope) (A : type_expr)
| by_cons (head tail : derivation)
| by_fold (step initial : derivation) (list_type : type_expr)
| by_dest (names : list string) (whole body : derivation)
| by_pair (parts : list derivation)
| by_return (returned : derivation)
| by_let (name : string) (bound body : derivation)
| by_vsub (premise : derivation) (A : type_expr)
| by_csub (premise : derivation) (A : type_expr) (size : index)
| by_forall (body : derivation) (implicit : bool)
| by_at (function : derivation) (i : index)
| by_rec (name : string) (body : derivation)
| by_if (yes no : derivation)
| by_test (number yes no : derivation)
| by_split (position : index) (whole : derivation)
| by_append (first second : derivation)
| by_uncons (names : list string) (whole body : derivation)
| by_drop (dropped body : derivation)
| by_assume (premise : derivation) (A : type_expr) (place : string)
| by_gate (s : scope) (name : string) (size : index) (depths : list index) (angle : list derivation)
| by_declared (s : scope) (name : string) (T : type_expr) (depth : index)
| by_when (gate : derivation) (depth : index)
| by_inverse (circuit : derivation) (depth : index)
| by_number (s : scope) (i : index)
| by_arithmetic (o : symbol) (first second : derivation)
| by_units (s : scope) (length : index)
| by_cite (s : scope) (position_in_library : nat).

(** A conclusion, and all the goals that it rests on. *)
Definition checked (A : Type) := result (A * list goal).

Definition conclude (rule : result judgment) : checked judgment := check j <- rule; Ok (j, own_goals j).

Definition leaf (s : scope) (rule : result judgment) : checked judgment :=
  check _ <- in_scope (is_well_formed s); conclude rule.

Definition with_premise {A B} (premise : checked A) (rest : A -> checked B) : checked B :=
  check (j, goals) <- premise; check (j', goals') <- rest j; Ok (j', goals ++ goals').

Definition with_each (f : derivation -> checked judgment) : list derivation -> checked (list judgment) :=
  fix each ds :=
    match ds with
    | [] => Ok ([], [])
    | d :: ds => with_premise (f d) (fun j => with_premise (each ds) (fun js => Ok (j :: js, [])))
    end.

Section Checking.
  Variables (v : version) (m : metric) (library : list cited).

  Fixpoint check_derivation (d : derivation) : checked judgment :=
    let one d rule := with_premise (check_derivation d) (fun j => conclude (rule j)) in
    let two d d' rule := with_premise (check_derivation d) (fun j => one d' (rule j)) in
    match d with
    | by_unit s => leaf s (rule_unit s)
    | by_var s x A => leaf s (rule_var s x A)
    | by_abs x A d => one d (rule_abs v m x A)
    | by_app d d' => two d d' rule_app
    | by_lift d => one d rule_lift
    | by_force d => one d rule_force
    | by_apply d d' => two d d' rule_apply
    | by_box d => one d rule_box
    | by_nil s A => leaf s (rule_nil s A)
    | by_cons d d' => two d d' rule_cons
    | by_fold d d' A => two d d' (fun j j' => rule_fold v m j j' A)
    | by_dest xs d d' => two d d' (rule_dest xs)
    | by_pair ds => with_premise (with_each check_derivation ds) (fun js => conclude (rule_pair js))
    | by_return d => one d (rule_return v m)
    | by_let x d d' => two d d' (rule_let v m x)
    | by_vsub d A => one d (fun j => rule_vsub j A)
    | by_csub d A e => one d (fun j => rule_csub j A e)
    | by_forall d implicit => one d (fun j => rule_forall v m j implicit)
    | by_at d i => one d (fun j => rule_at j i)
    | by_rec f d => one d (rule_rec f)
    | by_if d d' => two d d' rule_if
    | by_test d d' d'' => with_premise (check_derivation d) (fun j => two d' d'' (rule_test j))
    | by_split i d => one d (rule_split i)
    | by_append d d' => two d d' rule_append
    | by_uncons xs d d' => two d d' (rule_uncons xs)
    | by_drop d d' => two d d' rule_drop
    | by_assume d A _ => one d (fun j => rule_assume j A)
    | by_gate s name size depths ds =>
        with_premise (with_each check_derivation ds) (fun js => leaf s (rule_gate m s name size depths js))
    | by_declared s name T i => leaf s (rule_declared m s name T i)
    | by_when d i => one d (fun j => rule_when m j i)
    | by_inverse d i => one d (fun j => rule_inverse m j i)
    | by_number s i => leaf s (rule_number s i)
    | by_arithmetic o d d' => two d d' (rule_arithmetic o)
    | by_units s n => leaf s (rule_units s n)
    | by_cite s position => leaf s (rule_cite library s position)
    end.
End Checking.
