-- The Fourier transform, by loops.
qft :: forall n. List[n] Qubit -o List[n] Qubit
qft n qs =
  for i < n {
    hadamard &qs[i];
    for j < n-1-i { cr @(j+2) &qs[i+1+j] &qs[i] }
  };
  qs
