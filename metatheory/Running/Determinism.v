(** A task has at most one run, so a theorem that some run is within a bound is about every run. *)

From Coq Require Import Lia.
From PQR Require Export Running.Interpreter.

Theorem runs_deterministic t n C v n' D w n'' : runs t n C v n' -> runs t n D w n'' -> C = D /\ v = w /\ n' = n''.
Proof.
  intros [a first]%run_complete [b second]%run_complete.
  assert (same : Some (C, v, n') = Some (D, w, n'')) by now rewrite <- (first (a + b)), <- (second (a + b)) by lia.
  now injection same.
Qed.

Corollary every_run_is_within_bound m program stages result bound uses Q n f C v n' :
  whole_call m program stages result bound -> arguments m stages uses Q -> NoDup (map fst Q) -> all_below n Q ->
  value_of [] [] program = Some f -> runs (Call f uses) n C v n' ->
  exists L, realizes m result v L /\ builds m Q C L bound.
Proof.
  intros call given distinct below closed ran.
  destruct (call uses Q n given distinct below) as (f' & C' & v' & L & ? & ? & ran' & ?).
  replace f' with f in ran' by congruence.
  destruct (runs_deterministic _ _ _ _ _ _ _ _ ran ran') as (-> & -> & _). eauto.
Qed.

Print Assumptions every_run_is_within_bound.
