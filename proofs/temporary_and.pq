-- The temporary AND of Gidney (2018): four T gates compute it onto a new qubit, and none are needed
-- to erase it.

-- (x, y) becomes (x, y, x and y). The first T prepares the paper's T state.
computeAnd :: (Qubit, Qubit) -o[qubits: 3, tcount: 4] (Qubit, Qubit, Qubit)
computeAnd (x, y) =
  let t = tgate (hadamard (force qinit0)) in
  cnot &x &t; cnot &y &t;
  cnot &t &x; cnot &t &y;
  tdg &x; tdg &y; tgate &t;
  cnot &t &x; cnot &t &y;
  hadamard &t; sgate &t;
  (x, y, t)

-- (x, y, x and y) becomes (x, y). Measuring a 1 leaves a sign where x and y hold, which the CZ undoes.
uncomputeAnd :: (Qubit, Qubit, Qubit) -o[qubits: 3, tcount: 0] (Qubit, Qubit)
uncomputeAnd (x, y, t) =
  let m = meas (hadamard t) in
  when CZ (&m, (&x, &y));
  cdiscard m;
  (x, y)
