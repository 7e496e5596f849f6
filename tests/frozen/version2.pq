-- Its certificate has every kind of line of format version 2. Neither file ever changes.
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

rec halves :: forall n | n >= 1. List[n] Qubit -o[gatecount: 2*n - 1] List[n] Qubit
halves n qs = if n == 1 then (let none : q = qs in none : tgate q) else
  let (left, right) = split @(n/2) qs in halves left ++ halves right

odd :: Nat -o Qubit -o Qubit
odd x q = if x % 2 == 1 then qnot q else q

powers :: forall n. List[2^n * 3^n + 2^n + 2^(n+1)] Bit -o[width: 6^n + 3^n + 2 * 2^n] List[2^n * 3^n + 2^n + 2^(n+1)] Bit
powers n bits = bits

capped :: forall n. forall m. List[min(n, m) * log2(n)] Bit -o[width: if n < m then n*log2(n) else m*log2(n)]
  List[min(n, m) * log2(n)] Bit
capped n m bits = bits
