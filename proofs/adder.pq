-- The ripple-carry adder of Cuccaro, Draper, Kutin and Moulton (2004). A register's least
-- significant qubit is its first.
import std.registers

-- The majority gates. `cs` is the carry in and then the first number; each carry takes the next place.
carries :: forall n. (List[n+1] Qubit, List[n] Qubit) -o[gatecount: 3*n] (List[n+1] Qubit, List[n] Qubit)
carries n (cs, bs) =
  for i < n { cnot &cs[i+1] &bs[i]; cnot &cs[i+1] &cs[i]; toffoli &cs[i] &bs[i] &cs[i+1] };
  (cs, bs)

-- (a, b) becomes (a, a + b), and the sum has one more qubit.
adder :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 2, gatecount: 6*n + 1, depth: 5*n + 2] (List[n] Qubit, List[n+1] Qubit)
adder n (as, bs) =
  let (cs, top) = ([force qinit0] ++ as, force qinit0) in
  carries (&cs, &bs);
  cnot &cs[n] &top;
  for j < n {
    let @i = n-1-j in
    toffoli &cs[i] &bs[i] &cs[i+1]; cnot &cs[i+1] &cs[i]; cnot &cs[i] &bs[i]
  };
  let (zero, as) = split @1 cs in
  qdiscardAll zero;
  (as, bs : top)
