-- The depth of the second result is a maximum over more positions than can be gone through.
import std.registers
rec merge :: forall k. List[2^k] Qubit -o[depth: k] (List[2^k] Qubit, List[k*2^k/2] Qubit)
merge k words =
  if k == 0 then (words, []) else
  let @h = 2^(k-1) in
  let (low, high) = split @h words in
  let outcomes = qinitAll @h in
  for i < h { toffoli &low[i] &high[i] &outcomes[i] };
  let (low, left) = merge @(k-1) low in
  let (high, right) = merge @(k-1) high in
  (low ++ high, outcomes ++ left ++ right)
