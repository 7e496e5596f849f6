-- Beauregard's adder (2003) of a constant modulo N, under two controls. It works on the Fourier
-- transform of a number below N. N has n bits, and the register one more, for the sign.
import std.lists
import fourier

-- Adds a/d to a transformed register.
add :: forall m. Nat -o Nat -o List[m] Qubit -o[gatecount: m] List[m] Qubit
add m a d qs =
  let (_, qs) = fold(
    forall s. \((d, out), q) :: ((Nat, List[s] Qubit), Qubit). (2 * d, out : phase a (2 * d) q),
    (d, []), qs) in
  reverse qs

addIf :: forall m. Nat -o Nat -o (Qubit, List[m] Qubit) -o[gatecount: m] (Qubit, List[m] Qubit)
addIf m a d (control, qs) =
  let (_, control, qs) = fold(
    forall s. \((d, control, out), q) :: ((Nat, Qubit, List[s] Qubit), Qubit).
      let (control, q) = cphase a (2 * d) control q in (2 * d, control, out : q),
    (d, control, []), qs) in
  (control, reverse qs)

-- To add this is to subtract a, or to add half of it is to subtract a/2, on m qubits.
negated :: forall m. Nat -o Nat
negated m a =
  let size = fold(\(size, _) :: (Nat, ()). 2 * size, 2, range @m) in
  size - a % size

addIfBoth :: forall m. Nat -o (Qubit, Qubit, List[m] Qubit) -o[gatecount: 3*m + 2] (Qubit, Qubit, List[m] Qubit)
addIfBoth m a (c1, c2, qs) =
  let (c2, qs) = addIf a 2 (c2, qs) in
  let (c1, c2) = cnot c1 c2 in
  let (c2, qs) = addIf (negated @m a) 2 (c2, qs) in
  let (c1, c2) = cnot c1 c2 in
  let (c1, qs) = addIf a 2 (c1, qs) in
  (c1, c2, qs)

copySign :: forall n. (List[n+1] Qubit, Qubit) -o[gatecount: (n+1)*(n+2) + 1] (List[n+1] Qubit, Qubit)
copySign n (qs, flag) =
  let low : sign = inverseFourier qs in
  let (sign, flag) = cnot sign flag in
  (fourier (low : sign), flag)

addModulo :: forall n. Nat -o Nat -o (Qubit, Qubit, List[n+1] Qubit)
  -o[width: n+4, gatecount: 2*n*n + 17*n + 24] (Qubit, Qubit, List[n+1] Qubit)
addModulo n a modulus wires =
  let (c1, c2, qs) = addIfBoth a wires in
  let (qs, below) = copySign @n (add (negated @(n+1) modulus) 1 qs, force qinit0) in
  let (below, qs) = addIf modulus 1 (below, qs) in
  -- The sum was reduced just when it is now less than a, which puts the flag back to 0.
  let (c1, c2, qs) = addIfBoth (negated @(n+1) a) (c1, c2, qs) in
  let (qs, below) = copySign @n (qs, qnot below) in
  let _ = qdiscard below in
  addIfBoth a (c1, c2, qs)

-- The same on a plain register: b becomes a + b mod N where both controls are 1.
modularAdder :: forall n. forall a. forall modulus. (Qubit, Qubit, List[n+1] Qubit)
  -o[width: n+4, gatecount: 3*n*n + 20*n + 26] (Qubit, Qubit, List[n+1] Qubit)
modularAdder n a modulus (c1, c2, qs) =
  let (c1, c2, qs) = addModulo @n ((nat @a) % (nat @modulus)) (nat @modulus) (c1, c2, fourier qs) in
  (c1, c2, inverseFourier qs)
