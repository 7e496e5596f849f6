(** A check succeeds, or names the side condition that does not hold, in the kernel's words. *)

From PQR Require Export Model.

Inductive result (A : Type) := Ok (a : A) | Refused (condition : string).
Arguments Ok {A}.
Arguments Refused {A}.

Notation "'check' x <- a ; b" := (match a with Ok x => b | Refused condition => Refused condition end)
  (at level 200, x pattern, a at level 100, b at level 200, only parsing).

Notation "'require' holds 'because' condition ; b" := (if holds then b else Refused condition%string)
  (at level 200, holds at level 100, condition at level 0, b at level 200, only parsing).

Definition check_each {A B} (f : A -> result B) : list A -> result (list B) :=
  fix each l := match l with [] => Ok [] | a :: l => check b <- f a; check rest <- each l; Ok (b :: rest) end.
