power :: forall n. forall m. List[n^m] Qubit
logarithm :: forall n. List[log(n)] Qubit
root :: forall n. Qubit -o[sqrt(n)] Qubit
stars :: forall n. List[2**n] Qubit
afterAt = forall n. range @log(n)
asNat = \x :: Nat. 2^x
chained :: forall n. forall m | 1 <= m < n. Nat
noBar :: forall n >= 1. Nat
single = forall n. if n = 0 then 1 else 2
noElse = forall n. if n == 0 then 1
onBit = \b :: Bit. if b == 1 then b else b
otherType = forall n. if n == 0 then 1 else ()
otherLength = \x :: Nat. if x == 0 then [1] else [1, 2]
oneBranch = forall n. \q :: Qubit. if n == 0 then qdiscard q else ()
twiceInOne = forall n. \q :: Qubit. if n == 0 then (q, q) else (q, force qinit0)
noPlace = split [1, 2]
noList = 1 ++ [2]
pastTheEnd = forall n. \qs :: List[n] Qubit. split @2 qs

positive :: forall n | n >= 1. Nat
positive n = 1
unmet = forall m. positive @(m-3)

rec noIndex :: Nat
noIndex = 1
rec endless :: forall n. Nat
endless n = if n == 0 then 0 else endless @(n - n/2)
