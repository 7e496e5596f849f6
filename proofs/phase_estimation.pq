-- Phase estimation (Kitaev, 1995; Cleve and others, 1998) to t bits. `power @j` is U^(2^j) under a
-- control, on m qubits, in width w and g gates. The bits read 2^t times the phase, the least
-- significant first.
import std.registers
import fourier

estimate :: forall t. forall m. forall w. forall g.
  !(forall j. (Qubit, List[m] Qubit) -o[width: w, gatecount: g] (Qubit, List[m] Qubit))
  -o List[m] Qubit
  -o[width: max(t + m, t + w - 1), gatecount: t*(g + 2) + t*(t+1)/2] (List[t] Bit, List[m] Qubit)
estimate t m w g power state =
  let (counter, state) = fold(
    forall j. \((counter, state), _) :: ((List[j] Qubit, List[m] Qubit), ()).
      let (control, state) = power @j (hadamard (force qinit0), state) in (counter : control, state),
    ([], state), range @t) in
  (measureAll (inverseFourier counter), state)

twoToThe :: forall j. Nat
twoToThe j = fold(\(power, _) :: (Nat, ()). 2 * power, 1, range @j)

-- Of the gate that turns |1> by a/b of a turn.
estimateTurn :: forall t. forall a. forall[width: t+1, gatecount: 3*t + t*(t+1)/2] b. List[t] Bit
estimateTurn t a b =
  let power = lift forall j. \(control, none : q) :: (Qubit, List[1] Qubit).
    let (control, q) = cphase ((nat @a) * (twoToThe @j)) (nat @b) control q in (control, none : q) in
  let (bits, state) = estimate @t @1 @2 @1 power [force qinit1] in
  let _ = qdiscardAll state in
  bits
