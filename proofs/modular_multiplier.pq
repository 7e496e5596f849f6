-- Beauregard's multiplier (2003): under a control, x becomes a*x mod N in place. N has n bits, x is
-- below N, and a has no factor in common with N.
import std.registers
import fourier
import modular_adder
import swap_test

-- b becomes b + a*x mod N, where the control is 1.
accumulate :: forall n. Nat -o Nat -o (Qubit, List[n] Qubit, List[n+1] Qubit)
  -o[width: 2*n + 3, gatecount: 2*n*n*n + 18*n*n + 27*n + 2] (Qubit, List[n] Qubit, List[n+1] Qubit)
accumulate n a modulus (control, xs, bs) =
  fourier &bs;
  for i < n { addModulo (a * (nat @(2^i)) % modulus) modulus (&control, &xs[i], &bs) };
  (control, xs, inverseFourier bs)

-- Euclid's algorithm, with r = t*a mod N throughout. It ends within 2n + 2 steps, and the further
-- ones only swap the remainders 1 and 0, since r/0 is 0 and r%0 is r.
inverseModulo :: forall n. Nat -o Nat -o Nat
inverseModulo n a modulus =
  let (r0, r1, t0, t1) = fold(
    \((r0, r1, t0, t1), _). (r1, r0 % r1, t1, (t0 + modulus - r0 / r1 * t1 % modulus) % modulus),
    (modulus, a % modulus, 0, 1), range @(2*n + 2)) in
  (r0 * t0 + r1 * t1) % modulus

multiplyModulo :: forall n. Nat -o Nat -o (Qubit, List[n] Qubit)
  -o[width: 2*n + 3, gatecount: 4*n*n*n + 36*n*n + 57*n + 4] (Qubit, List[n] Qubit)
multiplyModulo n a modulus (control, xs) =
  let bs = qinitAll @(n+1) in
  accumulate a modulus (&control, &xs, &bs);
  controlledSwap (&control, &xs, &bs[0..n]);
  accumulate (modulus - inverseModulo @n a modulus) modulus (&control, &xs, &bs);
  qdiscardAll bs;
  (control, xs)

modularMultiplier :: forall n. forall a. forall modulus. (Qubit, List[n] Qubit)
  -o[width: 2*n + 3, gatecount: 4*n*n*n + 36*n*n + 57*n + 4] (Qubit, List[n] Qubit)
modularMultiplier n a modulus wires = multiplyModulo @n (nat @a) (nat @modulus) wires
