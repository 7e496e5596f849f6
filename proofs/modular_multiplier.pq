-- Beauregard's multiplier (2003): under a control, x becomes a*x mod N in place. N has n bits, x is
-- below N, and a has no factor in common with N.
import std.lists
import std.registers
import fourier
import modular_adder
import swap_test

-- b becomes b + a*x mod N, where the control is 1.
accumulate :: forall n. Nat -o Nat -o (Qubit, List[n] Qubit, List[n+1] Qubit)
  -o[width: 2*n + 3, gatecount: 2*n*n*n + 18*n*n + 27*n + 2] (Qubit, List[n] Qubit, List[n+1] Qubit)
accumulate n a modulus (control, xs, bs) =
  let (_, control, xs, bs) = fold(
    forall s. \((a, control, out, bs), x) :: ((Nat, Qubit, List[s] Qubit, List[n+1] Qubit), Qubit).
      let (control, x, bs) = addModulo @n a modulus (control, x, bs) in
      (2 * a % modulus, control, out : x, bs),
    (a % modulus, control, [], fourier bs), reverse xs) in
  (control, xs, inverseFourier bs)

-- Euclid's algorithm, with r = t*a mod N throughout. It ends within 2n + 2 steps, and the further
-- ones only swap the remainders 1 and 0, since r/0 is 0 and r%0 is r.
inverseModulo :: forall n. Nat -o Nat -o Nat
inverseModulo n a modulus =
  let (r0, r1, t0, t1) = fold(
    \((r0, r1, t0, t1), _) :: ((Nat, Nat, Nat, Nat), ()).
      (r1, r0 % r1, t1, (t0 + modulus - r0 / r1 * t1 % modulus) % modulus),
    (modulus, a % modulus, 0, 1), range @(2*n + 2)) in
  (r0 * t0 + r1 * t1) % modulus

multiplyModulo :: forall n. Nat -o Nat -o (Qubit, List[n] Qubit)
  -o[width: 2*n + 3, gatecount: 4*n*n*n + 36*n*n + 57*n + 4] (Qubit, List[n] Qubit)
multiplyModulo n a modulus (control, xs) =
  let (control, xs, product : sign) = accumulate @n a modulus (control, xs, qinitAll @(n+1)) in
  let (control, xs, old) = controlledSwap (control, xs, product) in
  let undo = modulus - inverseModulo @n a modulus in
  let (control, xs, zeros) = accumulate @n undo modulus (control, xs, old : sign) in
  let _ = qdiscardAll zeros in
  (control, xs)

modularMultiplier :: forall n. forall a. forall modulus. (Qubit, List[n] Qubit)
  -o[width: 2*n + 3, gatecount: 4*n*n*n + 36*n*n + 57*n + 4] (Qubit, List[n] Qubit)
modularMultiplier n a modulus wires = multiplyModulo @n (nat @a) (nat @modulus) wires
