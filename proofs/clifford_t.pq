-- A Toffoli gate from Clifford gates and seven T gates (Nielsen and Chuang, figure 4.9).

-- Written with a T, so that the T count sees it.
tInverse :: Qubit -o[gatecount: 2, tcount: 1] Qubit
tInverse q = tgate (invrgate @2 q)

toffoliT :: (Qubit, Qubit, Qubit) -o[width: 3, gatecount: 18, tcount: 7] (Qubit, Qubit, Qubit)
toffoliT (a, b, t) =
  let (b, t) = cnot b (hadamard t) in
  let (a, t) = cnot a (tInverse t) in
  let (b, t) = cnot b (tgate t) in
  let (a, t) = cnot a (tInverse t) in
  let (a, b) = cnot a (tgate b) in
  let (a, b) = cnot (tgate a) (tInverse b) in
  (a, b, hadamard (tgate t))
