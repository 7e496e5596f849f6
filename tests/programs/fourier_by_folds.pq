-- The quantum Fourier transform (Coppersmith, 1994) and its inverse. A register's least significant
-- qubit is its first, before and after: the list's order does the work of the usual swaps.
import std.lists

-- Controlled rotations by 1/2^first of a turn on the head, and by half as much on each next qubit.
rotations :: forall first. forall k. (Qubit, List[k] Qubit) -o[gatecount: k] (Qubit, List[k] Qubit)
rotations first k (control, qs) =
  let (control, qs) = fold(
    forall s. \((control, out), q) :: ((Qubit, List[s] Qubit), Qubit).
      let (control, q) = cr @(first + s) control q in (control, out : q),
    (control, []), qs) in
  (control, reverse qs)

fourier :: forall n. List[n] Qubit -o[width: n, gatecount: n*(n+1)/2] List[n] Qubit
fourier n qs = fold(
  forall k. \(done, q) :: (List[k] Qubit, Qubit).
    let (q, done) = rotations @2 (q, done) in done : hadamard q,
  [], qs)

-- The transform's matrix is symmetric, so its inverse is the same circuit with each angle negated.
inverseFourier :: forall n. List[n] Qubit -o[width: n, gatecount: n*(n+1)/2] List[n] Qubit
inverseFourier n qs = fold(
  forall k. \(done, q) :: (List[k] Qubit, Qubit).
    let (q, done) = fold(
      forall s. \((q, out), target) :: ((Qubit, List[s] Qubit), Qubit).
        let (q, target) = invcr @(2 + s) q target in (q, out : target),
      (q, []), done) in
    reverse done : hadamard q,
  [], qs)

-- The same gates, the most distant first. Then stages overlap, and each qubit has a depth of its own.
shallowFourier :: forall n. List[n] Qubit{depth: 0}
  -o[width: n, gatecount: n*(n+1)/2, depth: 2*n - 1] List[j<n] Qubit{depth: n+j}
shallowFourier n qs = fold(
  forall k. \(done, q) :: (List[j<k] Qubit{depth: k+j}, Qubit{depth: 0}).
    let distantFirst = fold(
      forall s < k. \(out, target) :: (List[j<s] Qubit{depth: 2*k-1-j}, Qubit{depth: 2*k-1-s}). out : target,
      [], done) in
    let (q, done) = fold(
      forall s. \((q, out), target) :: ((Qubit{depth: k+s}, List[j<s] Qubit{depth: k+j+1}), Qubit{depth: k+s}).
        let (q, target) = cr @(k+1-s) q target in (q, out : target),
      (q, []), distantFirst) in
    done : hadamard q,
  [], qs)
