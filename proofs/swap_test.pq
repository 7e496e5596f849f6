-- The swap test (Buhrman, Cleve, Watrous and de Wolf, 2001). The bit reads 0 with probability
-- (1 + |<a|b>|^2) / 2.

controlledSwap :: forall n. (Qubit, List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 1, gatecount: 3*n] (Qubit, List[n] Qubit, List[n] Qubit)
controlledSwap n (control, xs, ys) =
  for i < n { cnot &ys[i] &xs[i]; toffoli &control &xs[i] &ys[i]; cnot &ys[i] &xs[i] };
  (control, xs, ys)

swapTest :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 1, gatecount: 3*n + 3] (Bit, List[n] Qubit, List[n] Qubit)
swapTest n (xs, ys) =
  let (control, xs, ys) = controlledSwap (hadamard (force qinit0), xs, ys) in
  (meas (hadamard control), xs, ys)
