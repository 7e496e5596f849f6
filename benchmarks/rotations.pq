-- A Fourier transform whose angles come from indices, so that the work is linear in its gates.
stage :: forall k. (List[k] Qubit, Qubit) -o List[k+1] Qubit
stage k (done, q) =
  let done = fold(forall s. \(out, x) :: (List[s] Qubit, Qubit). out : x, [], done) in
  let (q, done) = fold(
    forall s. \((q, out), x) :: ((Qubit, List[s] Qubit), Qubit).
      let (q, x) = cr @(k+1-s) q x in (q, out : x),
    (q, []), done) in
  done : hadamard q

qft :: forall n. List[n] Qubit -o[width: n, gatecount: n*(n+1)/2] List[n] Qubit
qft n qs = fold(stage, [], qs)
