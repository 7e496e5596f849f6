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
  let counter = qinitAll @t in
  for j < t { hadamard &counter[j]; power @j (&counter[j], &state) };
  (measureAll (inverseFourier counter), state)

-- Of the gate that turns |1> by a/b of a turn.
estimateTurn :: forall t. forall a. forall[width: t+1, gatecount: 3*t + t*(t+1)/2] b. List[t] Bit
estimateTurn t a b =
  let (bits, state) = estimate @t @1 @2 @1
    (lift forall j. \(control, qs). cphase (nat @(a * 2^j)) (nat @b) &control &qs[0]; (control, qs))
    [force qinit1] in
  qdiscardAll state;
  bits
