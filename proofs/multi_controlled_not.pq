-- A NOT with n+1 controls, from a ladder of Toffolis (Nielsen and Chuang, figure 4.10). The n
-- ancillas are uncomputed before they are discarded.
import std.registers
import clifford_t

ladder :: forall n. !((Qubit, Qubit, Qubit) -o (Qubit, Qubit, Qubit))
  -o (List[n+1] Qubit, Qubit) -o (List[n+1] Qubit, Qubit)
ladder n and (controls, target) =
  let (first, rest) = split @1 controls in
  let sofar = first ++ qinitAll @n in
  for i < n { and (&sofar[i], &rest[i], &sofar[i+1]) };
  cnot &sofar[n] &target;
  for j < n { let @i = n-1-j in and (&sofar[i], &rest[i], &sofar[i+1]) };
  let (first, ancillas) = split @1 sofar in
  qdiscardAll ancillas;
  (first ++ rest, target)

multiControlledNot :: forall n. (List[n+1] Qubit, Qubit)
  -o[width: 2*n + 2, gatecount: 2*n + 1, depth: 2*n + 1] (List[n+1] Qubit, Qubit)
multiControlledNot n wires = ladder @n (lift \(a, b, t). toffoli a b t) wires

multiControlledNotT :: forall n. (List[n+1] Qubit, Qubit)
  -o[width: 2*n + 2, gatecount: 30*n + 1, tcount: 14*n] (List[n+1] Qubit, Qubit)
multiControlledNotT n wires = ladder @n toffoliT wires
