(** An interpreter, which returns a result just where [runs] has a derivation of it. *)

From Coq Require Import Lia.
From PQR Require Export Model.

Definition outcome := option (list operation * value * N).

Fixpoint parts_of (v : value) : option (list value) :=
  match v with
  | VUnit => Some []
  | VPair first rest => do rest <- parts_of rest; Some (first :: rest)
  | _ => None
  end.

Definition and_then (first : outcome) (next : value -> N -> outcome) : outcome :=
  do (C, v, n) <- first; do (D, r, n) <- next v n; Some (C ++ D, r, n).

(** One rule of [runs], whose premises are left to [premise]. *)
Section OneRule.
  Variable premise : task -> N -> outcome.

  Definition evaluate (env : environment) (sizes : list nat) (M : term) (n : N) : outcome :=
    let value_of := value_of env sizes in
    let go_on bindings M := premise (Evaluate (bindings ++ env) sizes M) in
    match M with
    | Return V => do v <- value_of V; Some ([], v, n)
    | Let x M M' => and_then (go_on [] M n) (fun v => go_on [(x, v)] M')
    | Dest xs V M =>
        do v <- value_of V; do vs <- parts_of v; if length xs =? length vs then go_on (combine xs vs) M n else None
    | Uncons xs x V M =>
        match value_of V with Some (VCons head tail) => go_on [(xs, tail); (x, head)] M n | _ => None end
    | Drop V M => do _ <- value_of V; go_on [] M n
    | Branch c M M' => go_on [] (if meaning sizes [] c =? 0 then M' else M) n
    | Test V M M' => match value_of V with Some (VNat k) => go_on [] (if k =? 0 then M' else M) n | _ => None end
    | App V W => do v <- value_of V; do w <- value_of W; premise (Use v (Calling w)) n
    | Apply V W => do v <- value_of V; do w <- value_of W; premise (Use v (OnWires w)) n
    | Force V => do v <- value_of V; premise (Use v Forcing) n
    | IndexApp V i => do v <- value_of V; premise (Use v (AtSize (meaning sizes [] i))) n
    | Box s V =>
        do v <- value_of V;
        let (inputs, k) := labelled (layout sizes [] s) 0 in
        do (D, outputs, _) <- premise (Call v [Forcing; Calling inputs]) k; Some ([], VCircuit inputs D outputs, n)
    | _ => None
    end.

  Definition use_value (v : value) (u : use) (n : N) : outcome :=
    match v, u with
    | VAbs env sizes x M, Calling w => premise (Evaluate ((x, w) :: env) sizes M) n
    | VLift env sizes M, Forcing => premise (Evaluate env sizes M) n
    | VIndexAbs env sizes M, AtSize k => premise (Evaluate env (sizes ++ [k]) M) n
    | VRec env sizes f M, Forcing => Some ([], VIndexAbs ((f, v) :: env) sizes M, n)
    | VFold _ _ _ _ w, Calling VNil => Some ([], w, n)
    | VFold env sizes V i w, Calling (VCons head tail) =>
        do step <- value_of env (sizes ++ [i]) V;
        and_then (premise (Call step [Forcing; Calling (tuple [w; head])]) n)
          (fun w => premise (Use (VFold env sizes V (S i) w) (Calling tail)))
    | VCircuit inputs D outputs, OnWires given =>
        let f := renaming inputs given n in
        if same_shape inputs given
        then Some (map (rename_operation f) D, rename f outputs, (n + label_above (wires_in D))%N) else None
    | _, _ => None
    end.

  Definition one_rule (t : task) (n : N) : outcome :=
    match t with
    | Evaluate env sizes M => evaluate env sizes M n
    | Use v u => use_value v u n
    | Call v [] => Some ([], v, n)
    | Call v (u :: uses) => and_then (premise (Use v u) n) (fun w => premise (Call w uses))
    end.
End OneRule.

(** [None] if the task is stuck, or if its derivation is higher than [fuel]. *)
Fixpoint run (fuel : nat) (t : task) (n : N) : outcome :=
  match fuel with 0 => None | S fuel => one_rule (run fuel) t n end.

Lemma parts_of_tuple vs : parts_of (tuple vs) = Some vs.
Proof. induction vs as [|v vs IH]; simpl; [|rewrite IH]; reflexivity. Qed.

Lemma tuple_of_parts v : forall vs, parts_of v = Some vs -> v = tuple vs.
Proof.
  induction v; try discriminate; simpl; intros vs.
  - now intros [= <-].
  - destruct (parts_of v2); intros [= <-]. simpl. f_equal. auto.
Qed.

Theorem run_sound fuel : forall t n C v n', run fuel t n = Some (C, v, n') -> runs t n C v n'.
Proof.
  induction fuel as [|fuel IH]; [discriminate|]. intros t n C v n'.
  cbn [run]. unfold one_rule, evaluate, use_value, and_then. cbn [app].
  repeat match goal with
  | |- match ?x with _ => _ end = _ -> _ => destruct x eqn:?; try discriminate
  end; intros found; try injection found as <- <- <-; subst.
  all: repeat match goal with
  | H : run _ _ _ = Some _ |- _ => apply IH in H
  | H : parts_of _ = Some _ |- _ => apply tuple_of_parts in H as ->
  | H : (_ =? _) = true |- _ => apply Nat.eqb_eq in H
  end.
  all: econstructor; eassumption.
Qed.

Theorem run_complete t n C v n' :
  runs t n C v n' -> exists enough, forall fuel, enough <= fuel -> run fuel t n = Some (C, v, n').
Proof.
  induction 1.
  all: first
    [ destruct IHruns1 as [a IH], IHruns2 as [b IH']; exists (S (a + b))
    | destruct IHruns as [a IH]; exists (S a)
    | exists 1 ].
  all: intros [|fuel] enough; [lia|]; cbn [run one_rule evaluate use_value app]; unfold and_then.
  all: repeat first
    [ rewrite parts_of_tuple | rewrite Nat.eqb_refl | rewrite IH by lia | rewrite IH' by lia
    | match goal with H : _ = _ |- _ => rewrite H end ].
  all: reflexivity.
Qed.
