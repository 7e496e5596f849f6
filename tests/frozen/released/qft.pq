-- The quantum Fourier transform, as Colledan and Dal Lago write it: the angle of each rotation
-- comes from counting a list.

rev :: ![0](forall[0] n. List[_<n] Qubit -o[n] List[_<n] Qubit)
rev n ql =
  let revStep = lift forall i. \(revQl, q) :: (List[_<i] Qubit, Qubit). revQl : q in
  fold(revStep, [], ql)

qlen :: ![0](forall[0] n. List[_<n] Qubit -o[n] (Nat, List[_<n] Qubit))
qlen n ql =
  let qlenStep = lift forall j. \((count, revQl), q) :: ((Nat, List[_<j] Qubit), Qubit).
    (count + 1, revQl : q) in
  let (count, revQl) = fold(qlenStep, (0, []), ql) in
  (count, (force rev @n) revQl)

rotate :: ![0](forall[0] e. Nat -o[0]
  ((Qubit, List[_<e] Qubit), Qubit) -o[e+2] (Qubit, List[_<e+1] Qubit))
rotate e n ((q, cs), c) =
  let (m, cs) = (force qlen @e) cs in
  let rgate = (force makeRGate) (n + 1 - m) in
  let (q, c) = apply(rgate, (q, c)) in
  (q, cs : c)

qftStep :: ![0](forall[0] j. (List[_<j] Qubit, Qubit) -o[j+1] List[_<j+1] Qubit)
qftStep j (qs, q) =
  let (n, qs) = (force qlen @j) qs in
  let revQs = (force rev @j) qs in
  let (q, qs) = fold(lift forall e. (force rotate @e) n, (q, []), revQs) in
  let q = apply(Hadamard, q) in
  qs : q

qft :: ![0](forall[0] n. List[_<n] Qubit -o[n] List[_<n] Qubit)
qft n ql = fold(qftStep, [], ql)
