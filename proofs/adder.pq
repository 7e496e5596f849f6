-- The ripple-carry adder of Cuccaro, Draper, Kutin and Moulton (2004). A register's least
-- significant qubit is its first.
import std.lists

-- The majority gates. The carry out ends on the wire that is returned alone.
carries :: forall n. (List[n] Qubit, List[n] Qubit) -o[gatecount: 3*n] (Qubit, List[n] (Qubit, Qubit))
carries n (as, bs) = fold(
  forall s. \((c, out), (a, b)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
    let (a, b) = cnot a b in
    let (a, c) = cnot a c in
    let (c, b, a) = toffoli c b a in
    (a, out : (c, b)),
  (force qinit0, []), reversePairs (zip as bs))

-- (a, b) becomes (a, a + b), and the sum has one more qubit.
adder :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 2, gatecount: 6*n + 1, depth: 5*n + 2] (List[n] Qubit, List[n+1] Qubit)
adder n (as, bs) =
  let (carry, pairs) = carries (as, bs) in
  let (carry, top) = cnot carry (force qinit0) in
  let (zero, pairs) = fold(
    forall s. \((a, out), (c, b)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
      let (c, b, a) = toffoli c b a in
      let (a, c) = cnot a c in
      let (c, b) = cnot c b in
      (c, out : (a, b)),
    (carry, []), pairs) in
  let _ = qdiscard zero in
  let (as, sums) = unzip (reversePairs pairs) in
  (as, sums : top)
