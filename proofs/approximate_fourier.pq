-- Coppersmith's approximate Fourier transform (1994). Each qubit is turned by its m nearest
-- neighbours at most, so no angle is below 1/2^(m+1) of a turn. At m = n-1 it is the exact transform.
-- The least significant qubit is the first, before and after, as in fourier.pq.
import std.lists

approximateFourier :: forall n. forall m | m < n. List[n] Qubit
  -o[width: n, gates(CR): n*m - m*(m+1)/2, gates(Hadamard): n, depth: 2*n - 1] List[n] Qubit
approximateFourier n m qs =
  let qs = reverse qs in
  for i < n {
    hadamard &qs[i];
    for j < min(m, n-1-i) { cr @(j+2) &qs[i+1+j] &qs[i] }
  };
  qs
