(** Reading off what a successful check has established. *)

From PQR Require Export Checker.Results Soundness.Scopes.

Lemma check_each_ok {A B} (f : A -> result B) l : forall l', check_each f l = Ok l' -> Forall2 (fun a b => f a = Ok b) l l'.
Proof.
  induction l as [|a l IH]; simpl; intros l' ok; [injection ok as <-; constructor|].
  destruct (f a) eqn:?; [|discriminate]. destruct (check_each f l); [|discriminate]. injection ok as <-. auto.
Qed.

(** Follows a check that gave [Ok] through each of its cases and side conditions. *)
Ltac follow ok :=
  cbv zeta in ok;
  repeat match type of ok with
  | match ?a with _ => _ end = Ok _ => (is_var a; destruct a) || (let E := fresh "checked" in destruct a eqn:E); try discriminate ok
  end;
  try (injection ok; clear ok; intros; subst).

Ltac split_goals :=
  repeat match goal with H : Forall is_true (_ ++ _) |- _ => apply Forall_app in H; destruct H end.
