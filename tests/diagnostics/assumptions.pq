pop :: forall n. List[n] Qubit -o (List[n-1] Qubit, Qubit)
pop n xs = let rest : x = (xs !:: List[n-1+1] Qubit) in (rest, x)

uses :: List[2] Qubit -o (List[1] Qubit, Qubit)
uses xs = pop xs

provable :: forall n. List[n+n] Qubit -o List[2*n] Qubit
provable n xs = xs !:: List[2*n] Qubit
