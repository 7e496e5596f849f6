(** Reading off what a successful check has established. *)

From PQR Require Export Checker.Results Soundness.Scopes.

(** Follows a check that gave [Ok] through each of its cases and side conditions. *)
Ltac follow ok :=
  cbv zeta in ok;
  repeat match type of ok with
  | match ?a with _ => _ end = Ok _ => (is_var a; destruct a) || (let E := fresh "checked" in destruct a eqn:E);
    try discriminate ok
  end;
  try (injection ok; clear ok; intros; subst).

Ltac split_goals :=
  repeat match goal with H : Forall is_true (_ ++ _) |- _ => apply Forall_app in H; destruct H end.
