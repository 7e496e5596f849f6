-- The optimised ripple-carry adder of Cuccaro, Draper, Kutin and Moulton (2004). The NOTs fit into
-- the 2n+4 layers of Toffolis and CNOTs, so the depth here counts every gate. A register's least
-- significant qubit is its first.

-- (a, b) becomes (a, a + b), and the sum has one more qubit. `cs` is `as` with the ancilla in
-- second place, so that the carry into each bit i > 0 is computed at cs[i].
adder :: forall n | n >= 2. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 2, gates(Toffoli): 2*n - 1, gates(CNot): 5*n - 3, gates(PauliX): 2*n - 4, depth: 2*n + 4]
  (List[n] Qubit, List[n+1] Qubit)
adder n (as, bs) =
  let (low, high) = split @1 as in
  let (cs, top) = ((low : force qinit0) ++ high, force qinit0) in
  for i < n-1 { cnot &cs[i+2] &bs[i+1]; cnot &cs[i+2] &cs[i+1]; toffoli &cs[i] &bs[i] &cs[i+1] };
  cnot &cs[n] &top;
  toffoli &cs[n-1] &bs[n-1] &top;
  for i < n-2 { qnot &bs[i+1] };
  for i < n-1 { cnot &cs[i+1] &bs[i+1] };
  for j < n-1 { let @i = n-2-j in toffoli &cs[i] &bs[i] &cs[i+1]; cnot &cs[i+2] &cs[i+1] };
  for i < n-2 { qnot &bs[i+1] };
  let (low : zero, high) = split @2 cs in
  qterm0 zero;
  let as = low ++ high in
  for i < n { cnot &as[i] &bs[i] };
  (as, bs : top)
