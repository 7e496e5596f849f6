misspelt = \q :: Qubit. hadamrd q

unbound :: forall size. List[sise] Qubit -o ()
unbound size qs = ()

measure :: Qubit -o[dpeth: 1] Qbit
measure q = meas q

again :: Qubit -o Qubit
again q = again q
