(** [whole_call] is no empty promise: a function type has arguments, and false claims are false. *)

From PQR Require Import Circuits.Rules Running.Calls.

Definition qubit := Wire Qubit 0.

(** * An argument that is a function *)

Definition hadamard : value := VAbs [] [] "q" (Apply (Gate "Hadamard" (Num 0) []) (Var "q")).

Theorem hadamard_is_a_function : realizes width (Arrow qubit qubit 1 0) hadamard [].
Proof.
  split; [reflexivity|]. intros w L given idle n distinct below.
  pose proof (gate_sound width [] "Hadamard" _ (Num 0) [Num 0] [] eq_refl eq_refl) as gate.
  destruct (circuit_applies width 1 qubit qubit _ _ w L I I gate given idle n distinct below)
    as (C & v & K & n' & ? & ?).
  exists C, v, K, n'. split; [|assumption]. eapply runs_abs, runs_apply; [reflexivity..|assumption].
Qed.

(** So a theorem about a program that takes a function, and then a qubit, speaks of a run. *)
Theorem higher_order_call program bound :
  whole_call width program [Forced; Argument (Arrow qubit qubit 1 0); Argument qubit] qubit bound ->
  let q := Label 0 Qubit in
  exists f C output n,
    value_of [] [] program = Some f /\
    runs (Call f [Forcing; Calling hadamard; Calling (VWire q)]) 1 C (VWire output) n /\
    typed [q] C [output] /\ width_of width [q] C <= bound.
Proof.
  intros call q.
  destruct (call [Forcing; Calling hadamard; Calling (VWire q)] ([] ++ [(q, 0)] ++ []) 1%N)
    as (f & C & v & L & n & ? & ? & (output & d & -> & -> & _) & linear & bounded).
  - apply forced, called, called, no_arguments; [exact hadamard_is_a_function|]. now exists q, 0.
  - now repeat constructor.
  - now intros w [<-|[]].
  - destruct (bounded _ (no_deeper_zero _)). exists f, C, output, n. auto.
Qed.

(** * Claims that are false *)

Definition on_a_qubit (body : term) : term := Lift (Return (Abs "q" body)).
Definition one_qubit := [Forced; Argument qubit].

Lemma claim_is_about_the_run m body result bound b :
  whole_call m (on_a_qubit body) one_qubit result bound -> of_wires result ->
  run_call 10 (on_a_qubit body) one_qubit = Some b ->
  typed (inputs_of b) (circuit_of b) (wires (result_of b)) /\ measured m b <= bound.
Proof.
  intros call plain ran%run_call_sound.
  apply whole_call_builds in call as (b' & ran' & _ & ?); [|repeat constructor|easy].
  now rewrite (call_builds_one_circuit _ _ _ _ ran ran').
Qed.

Theorem identity_is_not_of_width_0 : ~ whole_call width (on_a_qubit (Return (Var "q"))) one_qubit qubit 0.
Proof.
  intros call. eapply claim_is_about_the_run in call as [_ small]; [|easy|reflexivity]. now apply Nat.le_0_r in small.
Qed.

Theorem no_wire_is_lost m bound : ~ whole_call m (on_a_qubit (Drop (Var "q") (Return (Tuple [])))) one_qubit Unit bound.
Proof.
  intros call. eapply claim_is_about_the_run in call as [linear _]; [|easy|reflexivity].
  inversion linear as [? ? _ same|]. now apply Permutation_length in same.
Qed.

Theorem no_wire_is_copied m bound :
  ~ whole_call m (on_a_qubit (Return (Tuple [Var "q"; Var "q"]))) one_qubit (Tensor [qubit; qubit]) bound.
Proof.
  intros call. eapply claim_is_about_the_run in call as [linear _]; [|easy|reflexivity].
  inversion linear as [? ? _ same|]. now apply Permutation_length in same.
Qed.

Print Assumptions higher_order_call.
Print Assumptions identity_is_not_of_width_0.
Print Assumptions no_wire_is_lost.
Print Assumptions no_wire_is_copied.
