-- Shor's order finding (1994) on Beauregard's arithmetic (2003), for a modulus of n bits. The bits
-- read about 2^t * k/r for some k, where r is the order of a. Factoring takes t = 2n.
import std.registers
import modular_multiplier
import phase_estimation

-- a^(2^j) mod N, which is worked out before the circuit is built and so costs no gate.
squared :: forall j. Nat -o Nat -o Nat
squared j a modulus = fold(\(a, _). a * a % modulus, a, range @j)

-- The number 1 on n qubits.
one :: forall[width: n, gatecount: 1] n. List[n] Qubit
one n = let qs = qinitAll @n in if n > 0 { qnot &qs[0] }; qs

orderFinding :: forall n. forall t. forall a.
  forall[width: 2*n + t + 2, gatecount: t*(4*n*n*n + 36*n*n + 57*n + 6) + t*(t+1)/2 + 1] modulus.
  List[t] Bit
orderFinding n t a modulus =
  let power = lift forall j. multiplyModulo @n (squared @j (nat @a) (nat @modulus)) (nat @modulus) in
  let (bits, state) = estimate @t @n @(2*n + 3) @(4*n*n*n + 36*n*n + 57*n + 4) power (one @n) in
  qdiscardAll state;
  bits
