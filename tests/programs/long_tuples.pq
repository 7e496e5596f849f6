{- A shift register over a long tuple, with odd layout, shadowing and unsigned definitions.
   {- Comments nest. -} -}
mix = \ (a,b,c) :: (Qubit,Qubit,Qubit) . let (a,b)=(force cnot @0 @0) a b in let (b,c,a)
      = (force toffoli @0 @0 @0) b c a
        in (a,b,c)

shift
  :: ![0]((Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit)
	-o[13,0] (Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit))
shift (a, b, c, d, e, f, g, h, i, j, k, l) =
  let (a, b, c) = mix (a, b, c) in let (d, e, f) = mix $ (d, e, f) in
-- a comment in the first column
  let (g, h, i) = (force mix) (g, h, i) in
  let (l, fresh) = apply(CNot @0 @0, (l, apply(QInit0, ()))) in
  let _ = apply(QDiscard @0, l) in

  (fresh, a, b, c, d, e, f, g, h, i, j, k)

shift = forall n. \wires :: (Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit).
 fold(lift forall step.
  \(wires, _) :: ((Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit, Qubit), ()).
 shift wires
 , wires
 , MakeUnitList @n)
