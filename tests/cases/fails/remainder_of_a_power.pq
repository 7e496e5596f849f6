-- A quarter of k*2^k leaves a remainder at k = 1, and only there.
quarters :: forall k. List[4*(k*2^k/4)] Qubit -o List[k*2^k] Qubit
quarters k xs = xs
