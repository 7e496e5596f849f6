-- The bitonic sorter of Batcher (1968) on 2^k words, made reversible as by Beals and others (2013):
-- each comparator leaves its outcome in a fresh qubit. The least word ends up first.
import std.lists
import std.registers

-- Flips the qubit if the first word is greater than the second, and then swaps them if it is 1.
gate Compare :: forall w. (List[w] Qubit, List[w] Qubit, Qubit)

-- Sorts words that rise and then fall, or any rotation of such words.
rec merge :: forall k. forall w | w >= 1. List[2^k] List[w] Qubit
  -o[gates(Compare): k*2^k/2, depth: k] (List[2^k] List[w] Qubit, List[k*2^k/2] Qubit)
merge k w words =
  if k == 0 then (words, []) else
  let @h = 2^(k-1) in
  let (low, high) = split @h words in
  let outcomes = qinitAll @h in
  for i < h { Compare (&low[i], &high[i], &outcomes[i]) };
  let (low, left) = merge @(k-1) low in
  let (high, right) = merge @(k-1) high in
  (low ++ high, outcomes ++ left ++ right)

rec sort :: forall k. forall w | w >= 1. List[2^k] List[w] Qubit
  -o[width: w*2^k + k*(k+1)*2^k/4, gates(Compare): k*(k+1)*2^k/4, depth: k*(k+1)/2]
  (List[2^k] List[w] Qubit, List[k*(k+1)*2^k/4] Qubit)
sort k w words =
  if k == 0 then (words, []) else
  let (low, high) = split @(2^(k-1)) words in
  let (low, left) = sort @(k-1) low in
  let (high, right) = sort @(k-1) high in
  let (words, last) = merge @k (low ++ reverse high) in
  (words, left ++ right ++ last)
