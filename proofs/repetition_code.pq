-- Rounds of syndrome extraction for the bit-flip repetition code on n+1 qubits. Bit i of a syndrome
-- is the parity of qubits i and i+1. Each round uses the wires of the ancillas before it.
import std.registers

syndrome :: forall n. List[n+1] Qubit
  -o[qubits: 2*n + 1, gatecount: 3*n, depth: 3] (List[n+1] Qubit, List[n] Bit)
syndrome n data =
  let ancillas = qinitAll @n in
  for i < n { cnot &data[i] &ancillas[i] };
  for i < n { cnot &data[i+1] &ancillas[i] };
  (data, measureAll ancillas)

rounds :: forall n. forall r. List[n+1] Qubit
  -o[width: n + 1 + r*n, qubits: 2*n + 1, gatecount: 3*r*n, depth: 2*r + 1] (List[n+1] Qubit, List[r] List[n] Bit)
rounds n r data = fold(
  \((data, history), _). let (data, bits) = syndrome data in (data, history : bits),
  (data, []), range @r)
