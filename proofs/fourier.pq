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
