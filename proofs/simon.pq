-- One round of Simon's algorithm (1994). What it reads is orthogonal to the oracle's period.
import std.lists
import std.registers

simon :: forall n. forall w. forall g.
  !((List[n] Qubit, List[n] Qubit) -o[width: w, gatecount: g] (List[n] Qubit, List[n] Qubit))
  -o[width: max(w, 2*n), gatecount: g + 3*n] List[n] Bit
simon n w g oracle =
  let (xs, ys) = oracle (map hadamard (qinitAll @n), qinitAll @n) in
  qdiscardAll ys;
  measureAll (map hadamard xs)

-- Adds to each bit of ys the sum of that bit of xs and its last. The period is 11...1.
differences :: forall n. (List[n+1] Qubit, List[n+1] Qubit)
  -o[width: 2*n + 2, gatecount: 2*n] (List[n+1] Qubit, List[n+1] Qubit)
differences n (xs, ys) = for i < n { cnot &xs[i] &ys[i]; cnot &xs[n] &ys[i] }; (xs, ys)

allOnes :: forall[width: 2*n + 2, gatecount: 5*n + 3] n. List[n+1] Bit
allOnes n = simon @(n+1) @(2*n + 2) @(2*n) (lift (differences @n))
