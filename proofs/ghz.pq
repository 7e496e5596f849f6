-- The state of Greenberger, Horne and Zeilinger on n+1 qubits, by a chain of CNOTs.

ghz :: forall[width: n+1, gatecount: n+1, depth: n+1] n. List[n+1] Qubit
ghz n =
  let (chain, last) = fold(
    forall s. \((chain, last), _) :: ((List[s] Qubit, Qubit), ()).
      let (last, next) = cnot last (force qinit0) in (chain : last, next),
    ([], hadamard (force qinit0)), range @n) in
  chain : last
