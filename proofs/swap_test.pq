-- The swap test (Buhrman, Cleve, Watrous and de Wolf, 2001). The bit reads 0 with probability
-- (1 + |<a|b>|^2) / 2.
import std.lists

controlledSwap :: forall n. (Qubit, List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 1, gatecount: 3*n] (Qubit, List[n] Qubit, List[n] Qubit)
controlledSwap n (control, xs, ys) =
  let (control, pairs) = fold(
    forall s. \((control, out), (x, y)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
      let (y, x) = cnot y x in
      let (control, x, y) = toffoli control x y in
      let (y, x) = cnot y x in
      (control, out : (x, y)),
    (control, []), reversePairs (zip xs ys)) in
  let (xs, ys) = unzip pairs in
  (control, xs, ys)

swapTest :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 1, gatecount: 3*n + 3] (Bit, List[n] Qubit, List[n] Qubit)
swapTest n (xs, ys) =
  let (control, xs, ys) = controlledSwap (hadamard (force qinit0), xs, ys) in
  (meas (hadamard control), xs, ys)
