-- Rounds of syndrome extraction for the bit-flip repetition code on n+1 qubits. Bit i of a syndrome
-- is the parity of qubits i and i+1. Each round uses the wires of the ancillas before it.
import std.lists
import std.registers

cnots :: forall n. (List[n] Qubit, List[n] Qubit) -o[gatecount: n, depth: 1] (List[n] Qubit, List[n] Qubit)
cnots n (controls, targets) = unzip (fold(
  forall s. \(out, (c, t)) :: (List[s] (Qubit, Qubit), (Qubit, Qubit)). out : cnot c t,
  [], reversePairs (zip controls targets)))

syndrome :: forall n. List[n+1] Qubit
  -o[qubits: 2*n + 1, gatecount: 3*n, depth: 3] (List[n+1] Qubit, List[n] Bit)
syndrome n (left : last) =
  let (left, ancillas) = cnots (left, qinitAll @n) in
  let right : first = reverse (left : last) in
  let (right, ancillas) = cnots (reverse right, ancillas) in
  (append [first] right, measureAll ancillas)

rounds :: forall n. forall r. List[n+1] Qubit
  -o[width: n + 1 + r*n, qubits: 2*n + 1, gatecount: 3*r*n, depth: 2*r + 1] (List[n+1] Qubit, List[r] List[n] Bit)
rounds n r data = fold(
  forall s. \((data, history), _) :: ((List[n+1] Qubit, List[s] List[n] Bit), ()).
    let (data, bits) = syndrome @n data in (data, history : bits),
  (data, []), range @r)
