-- Phase estimation (Kitaev, 1995; Cleve and others, 1998) to t bits, of a black box: U^(2^j) takes 2^j
-- queries. The bits read 2^t times the phase, the least significant first.
import std.registers
import fourier

-- U on m qubits, under a control.
gate ControlledU :: forall m. (Qubit, List[m] Qubit)

estimateBlackBox :: forall t. forall m. List[m] Qubit
  -o[width: t + m, gates(ControlledU): 2^t - 1] (List[t] Bit, List[m] Qubit)
estimateBlackBox t m state =
  let counter = qinitAll @t in
  for j < t {
    hadamard &counter[j];
    for query < 2^j { ControlledU (&counter[j], &state) }
  };
  (measureAll (inverseFourier counter), state)
