-- The out-of-place carry-lookahead adder of Draper, Kutin, Rains and Svore (2004). A register's least
-- significant qubit is its first.
--
-- The paper's logarithms round down: its log n is log2(n+1) - 1 here. It has a depth of
-- log n + log(n/3) + 7, and 5n - 3w - 3 log n - 1 Toffolis, where w is the number of ones in the
-- binary form of n. The bounds on Toffolis and on the width are the paper's at w = 1, its worst case.
import std.ancillas
import std.registers

-- The qubits at even and at odd places, and back. Neither has a gate.
deal :: forall n. List[n] Qubit -o[width: n] (List[(n+1)/2] Qubit, List[n/2] Qubit)
deal n qs = fold(
  forall s. \((evens, odds), q) :: ((List[(s+1)/2] Qubit, List[s/2] Qubit), Qubit). ([q] ++ odds, evens),
  ([], []), qs)

gather :: forall n. (List[(n+1)/2] Qubit, List[n/2] Qubit) -o[width: n] List[n] Qubit
gather n (evens, odds) =
  let (_, _, qs) = fold(
    forall s < n. \((these, those, qs), _) :: ((List[(n-s+1)/2] Qubit, List[(n-s)/2] Qubit, List[s] Qubit), ()).
      let (first, rest) = split @1 these in (those, rest, qs ++ first),
    (evens, odds, []), range @n) in
  qs

-- Of n blocks of bits, gs[i] says whether block i generates a carry, and ps[i-1] whether it
-- propagates one. Then gs[i] becomes the carry out of block i. Each level joins the blocks in pairs,
-- with one of the paper's P, G, C and inverse P rounds. `ps` is a layer ahead of `gs`, so each P round
-- runs beside the G round of the level before.
rec carries :: forall n | n >= 1. forall d. (List[n-1] Qubit{depth: d}, List[n] Qubit{depth: d + 1})
  -o[width: 3*n - log2(n+1) - 1, gates(Toffoli): 4*n - 3*log2(n+1) - 1, depth: d + log2(n+1) + log2(n/3+1) + 1]
  (List[n-1] Qubit{depth: d + log2(n+1) + log2(n/3+1) + 1}, List[n] Qubit{depth: d + log2(n+1) + log2(n/3+1)})
carries n d (ps, gs) =
  if n == 1 then (ps, gs) else
  let ((evens, odds), pairs) = (deal gs, qinitAll @(n/2-1)) in
  for m < n/2-1 { toffoli &ps[2*m+1] &ps[2*m+2] &pairs[m] };
  for m < n/2 { toffoli &evens[m] &ps[2*m] &odds[m] };
  carries @(n/2) @(d+1) (&pairs, &odds);
  for m < (n-1)/2 { toffoli &odds[m] &ps[2*m+1] &evens[m+1] };
  for m < n/2-1 { toffoli &ps[2*m+1] &ps[2*m+2] &pairs[m] };
  qtermAll pairs;
  (ps, gather @n (evens, odds))

-- (a, b) becomes (a, b, a + b), and the sum has one more qubit.
adder :: forall n | n >= 1. (List[n] Qubit, List[n] Qubit)
  -o[width: 4*n + 1 - log2(n+1), gates(Toffoli): 5*n - 3*log2(n+1) - 1, gates(CNot): 3*n - 1,
     depth: log2(n+1) + log2(n/3+1) + 5]
  (List[n] Qubit, List[n] Qubit, List[n+1] Qubit)
adder n (as, bs) =
  let zs = qinitAll @(n+1) in
  for i < n { toffoli &as[i] &bs[i] &zs[i+1] };
  for i < n-1 { cnot &as[i+1] &bs[i+1] };
  carries @n (&bs[1..n], &zs[1..n+1]);
  for i < n { cnot &bs[i] &zs[i] };
  cnot &as[0] &zs[0];
  for i < n-1 { cnot &as[i+1] &bs[i+1] };
  (as, bs, zs)
