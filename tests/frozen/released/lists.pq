-- Every function of std.lists, as it was when that took qubits alone.
import std.lists

f :: forall n. (List[n] Qubit, List[n] Qubit, List[n] Bit) -o (List[n+n] Qubit, List[n] Bit)
f n (xs, ys, bs) =
  let pairs = mapPairs (lift \(x, y) :: (Qubit, Qubit). cnot x y) (zip (map tgate xs) ys) in
  let (xs, ys) = unzip (reversePairs pairs) in
  (append (reverse xs) (map hadamard ys), appendBits (reverseBits bs) [])
