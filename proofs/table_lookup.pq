-- Controlled table lookup by unary iteration (Babbush and others, 2018). If the control is 1, the
-- table's entry at the address is XORed into `out`. The address must be below the table's length L.
-- A register's least significant qubit is its first.
import temporary_and

-- A CNOT for each of the word's lowest w bits that is 1.
write :: forall w. Nat -o (Qubit, List[w] Qubit) -o (Qubit, List[w] Qubit)
write w word (control, out) =
  for j < w {
    let bit = word / nat @(2^j) % 2 in
    if bit == 1 { cnot &control &out[j] }
  };
  (control, out)

-- The address's highest bit picks a part of the table, and is not read if there is only one. A
-- single AND serves both parts: a CNOT turns "control and not top" into "control and top".
rec iterate :: forall k. forall L | 1 <= L and L <= 2^k. forall w. List[L] Nat
  -o (Qubit, List[k] Qubit, List[w] Qubit)
  -o[width: 1 + 2*k + w, qubits: 1 + 2*k + w, tcount: 4*L - 4] (Qubit, List[k] Qubit, List[w] Qubit)
iterate k L w table (control, address, out) =
  if L == 1 then write (entry @0 table) (&control, &out); (control, address, out) else
  let rest : top = address in
  if L <= 2^(k-1) then iterate table (&control, &rest, &out); (control, rest : top, out) else
  let (low, high) = split @(2^(k-1)) table in
  let (control, top, chosen) = computeAnd (control, qnot top) in
  qnot &top;
  iterate low (&chosen, &rest, &out);
  cnot &control &chosen;
  iterate high (&chosen, &rest, &out);
  let (control, top) = uncomputeAnd (control, top, chosen) in
  (control, rest : top, out)

-- Beside the control, the address and the output, it has log2(L) ancillas.
lookup :: forall L | L >= 1. forall w. List[L] Nat -o (Qubit, List[log2(L)] Qubit, List[w] Qubit)
  -o[qubits: 1 + 2*log2(L) + w, tcount: 4*L - 4] (Qubit, List[log2(L)] Qubit, List[w] Qubit)
lookup L w table wires = iterate table wires

-- The lookup in the table 0, 1, 4, 9, ...
squares :: forall L | L >= 1. forall w. (Qubit, List[log2(L)] Qubit, List[w] Qubit)
  -o[qubits: 1 + 2*log2(L) + w, tcount: 4*L - 4] (Qubit, List[log2(L)] Qubit, List[w] Qubit)
squares L w wires =
  lookup (fold(forall s. \(table, _) :: (List[s] Nat, ()). table : nat @(s*s), [], range @L)) wires
