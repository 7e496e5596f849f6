(** The paper's Fourier transform, proofs/qft.pq: the main theorem gives its width, with no hypothesis left. *)

From Coq Require Import Lia.
From PQR Require Import Main Running.Calls Examples.FourierDerivations.

Definition checked_claims := Eval vm_compute in
  match check_theorems Version2 width [] claims with Ok found => found | _ => ([], []) end.

(** The term of the certificate's last theorem. [Print qft] shows it. *)
Definition qft : term := Eval vm_compute in
  last (map (fun '(theorem, _) => cited_term theorem) (fst checked_claims)) Nil.

Definition register (n : nat) : type := List n (fun _ => Wire Qubit 0).
Definition on_qubits (n : nat) : list stage := [Forced; Size n; Argument (register n)].

Lemma max_below_at_most n f bound : (forall k, k < n -> f k <= bound) -> max_below n f <= bound.
Proof. induction n; simpl; intros each; [lia|]. apply Nat.max_lub; auto. Qed.

Lemma goals_are_true : Forall is_true (snd checked_claims).
Proof.
  repeat constructor; cbv -[Nat.add Nat.sub Nat.max max_below N.to_nat lt]; intros;
    repeat (apply Nat.max_lub || (apply max_below_at_most; intros)); lia.
Qed.

Theorem qft_has_width_n n : whole_call width qft (on_qubits n) (register n) n.
Proof.
  assert (accepted : check_theorems Version2 width [] claims = Ok (fst checked_claims, snd checked_claims))
    by now vm_compute.
  pose proof (total_correctness _ _ _ _ _ accepted goals_are_true) as correct.
  apply Forall_rev, Forall_inv in correct as [last_one _]. exact (last_one n).
Qed.

(** For every [n], the call on [n] fresh qubits runs. Its circuit leads from those qubits to the wires of the
    result, uses each wire once, and is no wider than [n]. *)
Theorem qft_builds_a_circuit n :
  exists b, call_builds qft (on_qubits n) b /\ has_shape (register n) (result_of b) /\
    typed (inputs_of b) (circuit_of b) (wires (result_of b)) /\ width_of width (inputs_of b) (circuit_of b) <= n.
Proof. apply (whole_call_builds _ _ _ _ _ (qft_has_width_n n)); repeat constructor. Qed.

(** * On three qubits *)

Definition q (label : N) : wire := Label label Qubit.
Definition H (x x' : N) := Operation (Build_gate "Hadamard" [] 0 true false) [q x] [q x'].
Definition CR (k : nat) (x y x' y' : N) := Operation (Build_gate "CR" [k] 0 true false) [q x; q y] [q x'; q y'].

(**   0 ---------*--*--H-  20
                 |  |
      1 ----*--H-|--R2---  18
            |    |
      2 -H--R2---R3------  14   *)
Definition qft_3 : built :=
  {| inputs_of := [q 0; q 1; q 2];
     circuit_of := [H 2 4; CR 2 1 4 7 8; H 7 10; CR 3 0 8 13 14; CR 2 13 10 17 18; H 17 20];
     result_of := VCons (VWire (q 20)) (VCons (VWire (q 18)) (VCons (VWire (q 14)) VNil)) |}.

Theorem qft_3_is_built : call_builds qft (on_qubits 3) qft_3.
Proof. apply (run_call_sound 100). now vm_compute. Qed.

Theorem qft_3_measures : measured width qft_3 = 3 /\ measured gatecount qft_3 = 6 /\ measured depth qft_3 = 5.
Proof. now vm_compute. Qed.

Print Assumptions qft_builds_a_circuit.
Print Assumptions qft_3_is_built.
Print Assumptions qft_3_measures.
