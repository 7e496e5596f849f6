exceeded :: forall n. List[n] Qubit -o[width: n, gatecount: 2] List[n] Qubit
exceeded n qs = fold(forall s. \(done, q) :: (List[s] Qubit, Qubit). done : tgate q, [], qs)

-- The bound of the ascription is all that the caller knows.
loose :: Qubit -o[gatecount: 1] Qubit
loose q = (hadamard :: Qubit -o[gatecount: 5] Qubit) q

fine :: Qubit -o[width: 1] Qubit
fine q = q
