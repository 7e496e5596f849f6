-- The comparator of Cuccaro, Draper, Kutin and Moulton (2004): a < b just when adding b to the
-- complement of a carries out.
import std.lists
import std.registers
import adder

lessThan :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n + 2, gatecount: 8*n + 1, depth: 4*n + 5] (List[n] Qubit, List[n] Qubit, Qubit)
lessThan n (as, bs) =
  let (cs, less) = ([force qinit0] ++ map qnot as, force qinit0) in
  carries (&cs, &bs);
  cnot &cs[n] &less;
  for j < n {
    let @i = n-1-j in
    toffoli &cs[i] &bs[i] &cs[i+1]; cnot &cs[i+1] &cs[i]; cnot &cs[i+1] &bs[i]
  };
  let (zero, as) = split @1 cs in
  qdiscardAll zero;
  (map qnot as, bs, less)
