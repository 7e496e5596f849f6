-- A NOT with n+1 controls, from a ladder of Toffolis (Nielsen and Chuang, figure 4.10). The n
-- ancillas are uncomputed before they are discarded.
import clifford_t

ladder :: forall n. !((Qubit, Qubit, Qubit) -o (Qubit, Qubit, Qubit))
  -o (List[n+1] Qubit, Qubit) -o (List[n+1] Qubit, Qubit)
ladder n and (controls : first, target) =
  let (all, rungs) = fold(
    forall s. \((sofar, rungs), control) :: ((Qubit, List[s] (Qubit, Qubit)), Qubit).
      let (sofar, control, next) = and (sofar, control, force qinit0) in
      (next, rungs : (sofar, control)),
    (first, []), controls) in
  let (all, target) = cnot all target in
  let (first, controls) = fold(
    forall s. \((next, controls), (sofar, control)) :: ((Qubit, List[s] Qubit), (Qubit, Qubit)).
      let (sofar, control, next) = and (sofar, control, next) in
      let _ = qdiscard next in
      (sofar, controls : control),
    (all, []), rungs) in
  (controls : first, target)

multiControlledNot :: forall n. (List[n+1] Qubit, Qubit)
  -o[width: 2*n + 2, gatecount: 2*n + 1, depth: 2*n + 1] (List[n+1] Qubit, Qubit)
multiControlledNot n wires = ladder @n (lift \(a, b, t) :: (Qubit, Qubit, Qubit). toffoli a b t) wires

multiControlledNotT :: forall n. (List[n+1] Qubit, Qubit)
  -o[width: 2*n + 2, gatecount: 36*n + 1, tcount: 14*n] (List[n+1] Qubit, Qubit)
multiControlledNotT n wires = ladder @n toffoliT wires
