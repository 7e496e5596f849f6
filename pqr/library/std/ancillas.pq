-- `replay --source` compares these definitions, so a released one never changes.

-- Releases qubits that are back at 0. Unlike `qdiscardAll`, it has an inverse.
qtermAll :: forall n. List[n] Qubit -o ()
qtermAll n qs = fold(\(_, q) :: ((), Qubit). qterm0 q, (), qs)
