-- The quantum Fourier transform (Coppersmith, 1994) and its inverse. A register's least significant
-- qubit is its first, before and after: the list's order does the work of the usual swaps.
import std.lists

fourier :: forall n. List[n] Qubit -o[width: n, gatecount: n*(n+1)/2, depth: 2*n - 1] List[n] Qubit
fourier n qs =
  let qs = reverse qs in
  for i < n {
    hadamard &qs[i];
    for j < n-1-i { cr @(j+2) &qs[i+1+j] &qs[i] }
  };
  qs

-- The transform's matrix is symmetric, so its inverse is the same circuit with each angle negated.
inverseFourier :: forall n. List[n] Qubit -o[width: n, gatecount: n*(n+1)/2, depth: 2*n - 1] List[n] Qubit
inverseFourier n qs =
  let qs = reverse qs in
  for i < n {
    hadamard &qs[i];
    for j < n-1-i { invcr @(j+2) &qs[i+1+j] &qs[i] }
  };
  qs
