-- A Toffoli gate from Clifford gates and seven T gates (Nielsen and Chuang, figure 4.9).

-- Written with a T, so that the T count sees it.
tInverse :: Qubit -o[gatecount: 2, tcount: 1] Qubit
tInverse q = tgate (invrgate @2 q)

toffoliT :: (Qubit, Qubit, Qubit) -o[width: 3, gatecount: 18, tcount: 7] (Qubit, Qubit, Qubit)
toffoliT (a, b, t) =
  hadamard &t;
  cnot &b &t; tInverse &t; cnot &a &t; tgate &t;
  cnot &b &t; tInverse &t; cnot &a &t; tgate &t;
  hadamard &t;
  tgate &b; cnot &a &b; tgate &a; tInverse &b; cnot &a &b;
  (a, b, t)
