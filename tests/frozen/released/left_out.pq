-- What a derivation adds to its source: solved indices, ghosts, implicit depths, coercions, a box.
import std.lists

twice :: !(Qubit -o Qubit) -o Qubit -o Qubit
twice g q = g (g q)

halves :: forall n. List[2*n] Qubit -o List[2*n] Qubit
halves n qs = map (lift (twice tgate)) qs

solved :: forall m. List[4*m+2] Qubit -o[depth: 2, tcount: 8*m+4] List[4*m+2] Qubit
solved m qs = halves qs

boxed = forall n. box (reverse @n)

used :: forall[width: n+1, tcount: 0] n. List[n+1] Qubit
used n = apply(boxed @(n+1), fold(
  forall s. \(qs, _) :: (List[s+1] Qubit, ()). qs : force qinit0, [force qinit0], range @n))

assumed :: forall n. List[n] Qubit -o (List[n-1] Qubit, Qubit)
assumed n qs = let rest : q = (qs !:: List[n-1+1] Qubit) in (rest, (hadamard :: Qubit -o[width: 1] Qubit) q)
