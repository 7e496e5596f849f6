-- Draper's adder (2000): (a, b) becomes (a, a + b mod 2^n), with no further wire.
import fourier

fourierAdder :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n, gatecount: 3*n*(n+1)/2] (List[n] Qubit, List[n] Qubit)
fourierAdder n (a, b) =
  fourier &b;
  -- Bit i of a adds 2^i, which turns qubit j of the transform by 2^(i+j)/2^n.
  for i < n { for j < n-i { cr @(n-i-j) &a[i] &b[j] } };
  (a, inverseFourier b)
