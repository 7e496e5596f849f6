arrow :: Qubit -> Qubit
arrow q = q

unclosed = (force qinit0, force qinit1

noIn = let q = force qinit0 let p = q in p

lonely :: Qubit
