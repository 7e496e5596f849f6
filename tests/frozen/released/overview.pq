-- The introductory programs of Colledan and Dal Lago's paper, with the widths that it gives.

-- A negation that borrows a wire.
dumbNot :: ![0](Qubit -o[2] Qubit)
dumbNot q =
  let a = force qinit1 in
  let (a, q) = (force cnot) a q in
  let _ = (force qdiscard) a in
  q

-- A function of width w, n times over.
iter :: ![0](forall[0] w. ![0](Qubit -o[w] Qubit) -o[0] forall[0] n. Qubit -o[max(w, 1)] Qubit)
iter w f n q = fold(lift forall s. \(q, _) :: (Qubit, ()). (force f) q, q, force range @n)

-- Each negation reuses the wire that the one before it gave back.
iterDumbNot :: ![0](forall[0] n. Qubit -o[2] Qubit)
iterDumbNot n q = ((force iter @2) dumbNot @n) q

hadamardN :: ![0](forall[0] n. List[_<n] Qubit -o[n] List[_<n] Qubit)
hadamardN n qs =
  fold(lift forall i. \(done, q) :: (List[_<i] Qubit, Qubit). done : (force hadamard) q, [], qs)
