-- Deutsch and Jozsa's algorithm (1992), in the one-query form of Cleve and others (1998).
-- All bits read 0 just when the oracle's function is constant.
import std.lists
import std.registers

deutschJozsa :: forall n. forall w. forall g.
  !((List[n] Qubit, Qubit) -o[width: w, gatecount: g] (List[n] Qubit, Qubit))
  -o[width: max(w, n+1), gatecount: g + 3*n + 1] List[n] Bit
deutschJozsa n w g oracle =
  let (xs, y) = oracle (map hadamard (qinitAll @n), hadamard (force qinit1)) in
  qdiscard y;
  measureAll (map hadamard xs)

parity :: forall n. (List[n] Qubit, Qubit) -o[width: n+1, gatecount: n] (List[n] Qubit, Qubit)
parity n (xs, y) = for i < n { cnot &xs[i] &y }; (xs, y)

balanced :: forall[width: n+1, gatecount: 4*n + 1] n. List[n] Bit
balanced n = deutschJozsa @n @(n+1) @n (lift (parity @n))

constant :: forall[width: n+1, gatecount: 3*n + 2] n. List[n] Bit
constant n = deutschJozsa @n @(n+1) @1 (lift \(xs, y). (xs, qnot y))
