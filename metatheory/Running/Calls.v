(** The whole call of a program on fresh wires, as [pqr run] makes it, and the sizes of its circuit. *)

From PQR Require Export Checker.Types Circuits.Calls Running.Determinism.

(** The stages that [each_call] gives a type, with one of [sizes] for each of its binders. *)
Fixpoint stages_at (A : type_expr) (sizes positions : list nat) : list stage :=
  match A with
  | TBang _ B => Forced :: stages_at B sizes positions
  | TForall _ _ _ _ _ B _ => Size (hd 0 sizes) :: stages_at B (tl sizes) (hd 0 sizes :: positions)
  | TArrow T B _ _ => Argument (denote [] positions T) :: stages_at B sizes positions
  | TCirc _ T B => Wires (denote [] positions T) :: stages_at B sizes positions
  | _ => []
  end.

Record built := Built { inputs_of : list wire; circuit_of : list operation; result_of : value }.

Definition call_builds (program : term) (stages : list stage) (b : built) : Prop :=
  let (uses, n) := fresh_uses stages 0 in
  inputs_of b = flat_map wires_of_use uses /\
  exists f n', value_of [] [] program = Some f /\ runs (Call f uses) n (circuit_of b) (result_of b) n'.

Definition run_call (fuel : nat) (program : term) (stages : list stage) : option built :=
  let (uses, n) := fresh_uses stages 0 in
  do f <- value_of [] [] program;
  do (C, v, _) <- run fuel (Call f uses) n;
  Some (Built (flat_map wires_of_use uses) C v).

Definition measured (m : metric) (b : built) : nat := size m (fun _ => 0) (inputs_of b) (circuit_of b).

Theorem run_call_sound fuel program stages b : run_call fuel program stages = Some b -> call_builds program stages b.
Proof.
  unfold run_call, call_builds. destruct (fresh_uses stages 0) as [uses n].
  destruct (value_of [] [] program) as [f|]; [|discriminate].
  destruct (run fuel (Call f uses) n) as [[[C v] n']|] eqn:ran; intros [= <-]. simpl. eauto 6 using run_sound.
Qed.

Theorem call_builds_one_circuit program stages b b' :
  call_builds program stages b -> call_builds program stages b' -> b = b'.
Proof.
  unfold call_builds. destruct (fresh_uses stages 0) as [uses n], b, b'. simpl.
  intros (-> & f & ? & ? & ran) (-> & f' & ? & ? & ran'). replace f' with f in ran' by congruence.
  now destruct (runs_deterministic _ _ _ _ _ _ _ _ ran ran') as (-> & -> & _).
Qed.

(** What a theorem about a function from wires to wires says of that call. *)
Theorem whole_call_builds m program stages result bound :
  whole_call m program stages result bound -> Forall takes_wires stages -> of_wires result ->
  exists b, call_builds program stages b /\ has_shape result (result_of b) /\
    typed (inputs_of b) (circuit_of b) (wires (result_of b)) /\ measured m b <= bound.
Proof.
  intros call plain plain_result. unfold call_builds. destruct (fresh_uses stages 0) as [uses n] eqn:fresh.
  destruct (whole_call_on_fresh_wires _ _ _ _ _ _ _ call plain fresh) as (f & C & v & ? & n' & ? & ? & ? & ? & shaped).
  destruct (shaped plain_result) as [? ->]. exists (Built (flat_map wires_of_use uses) C v). simpl. eauto 10.
Qed.
