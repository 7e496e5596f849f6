-- Its certificate has every kind of line of format version 1. Neither file ever changes.
plain = \q :: Qubit. q

fresh = force qinit0

pop :: forall m. forall n < m. List[n+1] Bit -o (List[n] Bit, Bit)
pop m n xs = let rest : x = (xs !:: List[1+n] Bit) in (rest, x)

lose :: List[0] Qubit -o ()
lose qs = ()

triangle :: forall n. List[k<n] List[k+1] Bit -o[width: n*(n+1)/2] List[k<n] List[k+1] Bit
triangle n rows = rows

turns :: forall n. Qubit -o[gatecount: sum[k<n+1] k/2 + 1] Qubit
turns n q = fold(
  forall s. \(q, _) :: (Qubit, ()). fold(\(q, _) :: (Qubit, ()). phase ((nat @s) + 1) 8 q, q, range @(s/2)),
  q, range @n)

steps :: forall n. Qubit -o[gatecount: sum[k<n] (n-k)] Qubit
steps n q = fold(
  forall s. \(q, _) :: (Qubit, ()). fold(\(q, _) :: (Qubit, ()). tgate q, q, range @s),
  q, range @n)

boxed :: (Qubit, Qubit) -o[width: max[k<3] k+1] (Qubit, Qubit, List[1] Qubit)
boxed (a, b) =
  let (a, b, c) = apply(box \(a, b) :: (Qubit, Qubit). toffoli a b (force fresh), (a, b)) in
  (a, b, [c])
