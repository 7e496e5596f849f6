-- The comparator of Cuccaro, Draper, Kutin and Moulton (2004): a < b just when adding b to the
-- complement of a carries out.
import std.lists
import adder

lessThan :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 2, gatecount: 8*n + 1, depth: 4*n + 5] (List[n] Qubit, List[n] Qubit, Qubit)
lessThan n (as, bs) =
  let (carry, pairs) = carries (map qnot as, bs) in
  let (carry, less) = cnot carry (force qinit0) in
  let (zero, pairs) = fold(
    forall s. \((a, out), (c, b)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
      let (c, b, a) = toffoli c b a in
      let (a, c) = cnot a c in
      let (a, b) = cnot a b in
      (c, out : (a, b)),
    (carry, []), pairs) in
  let _ = qdiscard zero in
  let (as, bs) = unzip (reversePairs pairs) in
  (map qnot as, bs, less)
