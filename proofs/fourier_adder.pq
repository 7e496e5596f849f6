-- Draper's adder (2000): (a, b) becomes (a, a + b mod 2^n), with no further wire.
import std.lists
import fourier

fourierAdder :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: 2*n, gatecount: 3*n*(n+1)/2] (List[n] Qubit, List[n] Qubit)
fourierAdder n (a, b) =
  -- Each bit of a, from the most significant, turns one more qubit of b than the bit before it.
  let (a, b) = fold(
    forall s. \((a, b), (x, y)) :: ((List[s] Qubit, List[s] Qubit), (Qubit, Qubit)).
      let (x, b) = rotations @1 (x, b : y) in (a : x, b),
    ([], []), zip a (reverse (fourier b))) in
  (reverse a, inverseFourier b)
