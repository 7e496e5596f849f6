past :: forall n. List[n] Qubit -o List[n] Qubit
past n qs = for i < n { cnot &qs[i] &qs[i+1] }; qs

meet :: forall n. List[n] Qubit -o List[n] Qubit
meet n qs = for i < n { cnot &qs[i] &qs[n-1-i] }; qs

spent :: forall n. Qubit -o ()
spent n q = for i < n { qdiscard q }

measured :: Qubit -o Qubit
measured q = meas &q; q

unjoined :: (Qubit, Qubit) -o (Qubit, Qubit)
unjoined (a, b) =
  hadamard &a
  cnot &a &b;
  (a, b)

sliced :: forall n. List[n] Qubit -o List[n] Qubit
sliced n qs = past &qs[0:n]; qs
