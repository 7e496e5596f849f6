twice :: Qubit -o (Qubit, Qubit)
twice q =
  let p = hadamard q in
  (p, q)

lost :: (Qubit, Qubit) -o Qubit
lost (kept, spare) = kept

hidden :: Qubit -o Qubit
hidden q = let q = force qinit0 in q

lostList :: forall n. List[n] Qubit -o ()
lostList n qs = ()

shared :: Qubit -o !Qubit
shared q = lift q

short :: (Qubit, Qubit, Qubit) -o (Qubit, Qubit)
short (a, b) = (a, b)
