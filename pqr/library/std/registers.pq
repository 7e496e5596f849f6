-- Whole registers. `replay --source` compares these definitions, so a released one never changes.

qinitAll :: forall n. List[n] Qubit
qinitAll n = fold(forall s. \(out, _) :: (List[s] Qubit, ()). out : force qinit0, [], range @n)

cinitAll :: forall n. List[n] Bit
cinitAll n = fold(forall s. \(out, _) :: (List[s] Bit, ()). out : force cinit0, [], range @n)

measureAll :: forall n. List[n] Qubit -o List[n] Bit
measureAll n qs =
  let backwards = fold(forall s. \(out, q) :: (List[s] Bit, Qubit). out : meas q, [], qs) in
  fold(forall s. \(out, b) :: (List[s] Bit, Bit). out : b, [], backwards)

qdiscardAll :: forall n. List[n] Qubit -o ()
qdiscardAll n qs = fold(\(_, q) :: ((), Qubit). qdiscard q, (), qs)

cdiscardAll :: forall n. List[n] Bit -o ()
cdiscardAll n bs = fold(\(_, b) :: ((), Bit). cdiscard b, (), bs)
