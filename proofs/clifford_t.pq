-- A Toffoli gate from Clifford gates and seven T gates (Nielsen and Chuang, figure 4.9).

toffoliT :: (Qubit, Qubit, Qubit) -o[width: 3, gatecount: 15, tcount: 7] (Qubit, Qubit, Qubit)
toffoliT (a, b, t) =
  hadamard &t;
  cnot &b &t; tdg &t; cnot &a &t; tgate &t;
  cnot &b &t; tdg &t; cnot &a &t; tgate &t;
  hadamard &t;
  tgate &b; cnot &a &b; tgate &a; tdg &b; cnot &a &b;
  (a, b, t)
