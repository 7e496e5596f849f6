-- Lists of wires. Each function keeps the order of the elements, unless it is there to change it.
-- `replay --source` compares these definitions, so a released one never changes.

reverse :: forall n. List[n] Qubit -o List[n] Qubit
reverse n xs = fold(forall s. \(out, x) :: (List[s] Qubit, Qubit). out : x, [], xs)

reverseBits :: forall n. List[n] Bit -o List[n] Bit
reverseBits n xs = fold(forall s. \(out, x) :: (List[s] Bit, Bit). out : x, [], xs)

reversePairs :: forall n. List[n] (Qubit, Qubit) -o List[n] (Qubit, Qubit)
reversePairs n xs =
  fold(forall s. \(out, x) :: (List[s] (Qubit, Qubit), (Qubit, Qubit)). out : x, [], xs)

append :: forall n. forall m. List[n] Qubit -o List[m] Qubit -o List[n+m] Qubit
append n m xs ys = fold(forall s. \(out, y) :: (List[n+s] Qubit, Qubit). out : y, xs, reverse ys)

appendBits :: forall n. forall m. List[n] Bit -o List[m] Bit -o List[n+m] Bit
appendBits n m xs ys = fold(forall s. \(out, y) :: (List[n+s] Bit, Bit). out : y, xs, reverseBits ys)

map :: forall n. !(Qubit -o Qubit) -o List[n] Qubit -o List[n] Qubit
map n f xs = fold(forall s. \(out, x) :: (List[s] Qubit, Qubit). out : f x, [], reverse xs)

mapPairs :: forall n. !((Qubit, Qubit) -o (Qubit, Qubit)) -o List[n] (Qubit, Qubit) -o List[n] (Qubit, Qubit)
mapPairs n f xs = fold(
  forall s. \(out, x) :: (List[s] (Qubit, Qubit), (Qubit, Qubit)). out : f x,
  [], reversePairs xs)

zip :: forall n. List[n] Qubit -o List[n] Qubit -o List[n] (Qubit, Qubit)
zip n xs ys =
  let (_, out) = fold(
    forall s < n. \((rest : x, out), y) :: ((List[n-s] Qubit, List[s] (Qubit, Qubit)), Qubit).
      (rest, out : (x, y)),
    (xs, []), ys) in
  reversePairs out

unzip :: forall n. List[n] (Qubit, Qubit) -o (List[n] Qubit, List[n] Qubit)
unzip n pairs = fold(
  forall s. \((xs, ys), (x, y)) :: ((List[s] Qubit, List[s] Qubit), (Qubit, Qubit)). (xs : x, ys : y),
  ([], []), reversePairs pairs)
