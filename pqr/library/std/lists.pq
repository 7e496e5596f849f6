-- Lists of any element. Each function keeps the order of the elements, unless it is there to change it.
-- `replay --source` compares these definitions, so at `Qubit` a released one never changes.

reverse :: forall n. List[n] a -o List[n] a
reverse n xs = fold(forall s. \(out, x) :: (List[s] a, a). out : x, [], xs)

reverseBits :: forall n. List[n] Bit -o List[n] Bit
reverseBits n xs = fold(forall s. \(out, x) :: (List[s] Bit, Bit). out : x, [], xs)

reversePairs :: forall n. List[n] (a, b) -o List[n] (a, b)
reversePairs n xs = fold(forall s. \(out, x) :: (List[s] (a, b), (a, b)). out : x, [], xs)

append :: forall n. forall m. List[n] a -o List[m] a -o List[n+m] a
append n m xs ys = fold(forall s. \(out, y) :: (List[n+s] a, a). out : y, xs, reverse ys)

appendBits :: forall n. forall m. List[n] Bit -o List[m] Bit -o List[n+m] Bit
appendBits n m xs ys = fold(forall s. \(out, y) :: (List[n+s] Bit, Bit). out : y, xs, reverseBits ys)

map :: forall n. !(a -o b) -o List[n] a -o List[n] b
map n f xs = fold(forall s. \(out, x) :: (List[s] b, a). out : f x, [], reverse xs)

mapPairs :: forall n. !((a, b) -o (c, d)) -o List[n] (a, b) -o List[n] (c, d)
mapPairs n f xs = fold(forall s. \(out, x) :: (List[s] (c, d), (a, b)). out : f x, [], reversePairs xs)

zip :: forall n. List[n] a -o List[n] b -o List[n] (a, b)
zip n xs ys =
  let (_, out) = fold(
    forall s < n. \((rest : x, out), y) :: ((List[n-s] a, List[s] (a, b)), b). (rest, out : (x, y)),
    (xs, []), ys) in
  reversePairs out

unzip :: forall n. List[n] (a, b) -o (List[n] a, List[n] b)
unzip n pairs = fold(
  forall s. \((xs, ys), (x, y)) :: ((List[s] a, List[s] b), (a, b)). (xs : x, ys : y),
  ([], []), reversePairs pairs)
