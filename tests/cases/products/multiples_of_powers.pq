-- The lengths are equal only because each quotient leaves no remainder.
halves :: forall k. (List[k*2^k/2] Qubit, List[k*2^k/2] Qubit) -o List[k*2^k] Qubit
halves k (xs, ys) = xs ++ ys

quarters :: forall k. (List[k*(k+1)*2^k/4] Qubit, List[k*(k+1)*2^k/4] Qubit) -o List[k*(k+1)*2^k/2] Qubit
quarters k (xs, ys) = xs ++ ys

thirds :: forall k. List[3*(k*3^k/3)] Qubit -o List[k*3^k] Qubit
thirds k xs = xs
