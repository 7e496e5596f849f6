-- Nothing says how long the list is to be.
fresh :: forall n. () -o List[n] ()
fresh n u = range @n

unknown = fresh ()

-- Depths that double with each step.
doubling :: forall n. Qubit{0} -o[depth: n] Qubit
doubling n q = fold(forall s. forall d. \(q, _) :: (Qubit{d}, ()). (q :: Qubit{2*d+1}), q, range @n)

uncalled :: Qubit -o Qubit
uncalled q = cnot q
