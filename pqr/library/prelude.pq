-- What every program can use. Certificates hold these definitions and `replay --source` compares
-- them, so a released one never changes. `#Name(angle){indices}` is a primitive of the kernel.
-- Each `d` is the depth of an input.

QInit0 = #QInit0
QInit1 = #QInit1
CInit0 = #CInit0
CInit1 = #CInit1
QDiscard = forall d. #QDiscard{d}
CDiscard = forall d. #CDiscard{d}
Meas = forall d. #Meas{d}
Hadamard = forall d. #Hadamard{d}
PauliX = forall d. #PauliX{d}
PauliY = forall d. #PauliY{d}
PauliZ = forall d. #PauliZ{d}
T = forall d. #T{d}
CNot = forall d1. forall d2. #CNot{d1, d2}
CZ = forall d1. forall d2. #CZ{d1, d2}
CCNot = forall d1. forall d2. #CCNot{d1, d2}
CCZ = forall d1. forall d2. #CCZ{d1, d2}
Toffoli = forall d1. forall d2. forall d3. #Toffoli{d1, d2, d3}
MakeRGate = forall n. forall d. #R(#number{n}){d}
MakeRinvGate = forall n. forall d. #Rinv(#number{n}){d}
MakeCRGate = forall n. forall d1. forall d2. #CR(#number{n}){d1, d2}
MakeCRinvGate = forall n. forall d1. forall d2. #CRinv(#number{n}){d1, d2}
MakeMCNot = forall n. forall d1. forall d2. #MCNot{n, d1, d2}
MakeUnitList = forall n. #units{n}

-- A new qubit at 0, written `force qinit0`.
qinit0 = apply(#QInit0, ())
qinit1 = apply(#QInit1, ())
cinit0 = apply(#CInit0, ())
cinit1 = apply(#CInit1, ())
qdiscard = forall d. \q :: Qubit{d}. apply(#QDiscard{d}, q)
cdiscard = forall d. \b :: Bit{d}. apply(#CDiscard{d}, b)
meas = forall d. \q :: Qubit{d}. apply(#Meas{d}, q)
hadamard = forall d. \q :: Qubit{d}. apply(#Hadamard{d}, q)
qnot = forall d. \q :: Qubit{d}. apply(#PauliX{d}, q)
pauliY = forall d. \q :: Qubit{d}. apply(#PauliY{d}, q)
pauliZ = forall d. \q :: Qubit{d}. apply(#PauliZ{d}, q)
tgate = forall d. \q :: Qubit{d}. apply(#T{d}, q)
rgate = forall n. forall d. \q :: Qubit{d}. apply(#R(#number{n}){d}, q)
invrgate = forall n. forall d. \q :: Qubit{d}. apply(#Rinv(#number{n}){d}, q)

cnot = forall d1. forall d2. \c :: Qubit{d1}. \t :: Qubit{d2}. apply(#CNot{d1, d2}, (c, t))
cz = forall d1. forall d2. \c :: Qubit{d1}. \t :: Qubit{d2}. apply(#CZ{d1, d2}, (c, t))
-- An X under one classical Bit. It is no Toffoli: that is `toffoli`.
ccnot = forall d1. forall d2. \c :: Bit{d1}. \t :: Qubit{d2}. apply(#CCNot{d1, d2}, (c, t))
-- A Z under one classical Bit, and not Qiskit's `ccz`.
ccz = forall d1. forall d2. \c :: Bit{d1}. \t :: Qubit{d2}. apply(#CCZ{d1, d2}, (c, t))
cr = forall n. forall d1. forall d2. \c :: Qubit{d1}. \t :: Qubit{d2}.
  apply(#CR(#number{n}){d1, d2}, (c, t))
invcr = forall n. forall d1. forall d2. \c :: Qubit{d1}. \t :: Qubit{d2}.
  apply(#CRinv(#number{n}){d1, d2}, (c, t))
toffoli = forall d1. forall d2. forall d3. \a :: Qubit{d1}. \b :: Qubit{d2}. \t :: Qubit{d3}.
  apply(#Toffoli{d1, d2, d3}, (a, b, t))
mcnot = forall n. forall d1. forall d2. \cs :: List[n] Qubit{d1}. \t :: Qubit{d2}.
  apply(#MCNot{n, d1, d2}, (cs, t))

range = forall n. #units{n}
nat = forall n. #number{n}

-- `entry @i table` is the number at position i.
entry :: forall i. forall n | i < n. List[n] Nat -o Nat
entry i n table = let (_ : found, _) = split @(i+1) table in found

-- The paper's: a controlled rotation whose angle is a Nat.
makeRGate = \n :: Nat. forall d1. forall d2. #CR(n){d1, d2}

-- A phase of a/b of a whole turn.
phase = \a :: Nat. \b :: Nat. forall d. \q :: Qubit{d}. apply(#Phase(a, b){d}, q)
cphase = \a :: Nat. \b :: Nat. forall d1. forall d2. \c :: Qubit{d1}. \t :: Qubit{d2}.
  apply(#CPhase(a, b){d1, d2}, (c, t))

QTerm0 = forall d. #QTerm0{d}
QTerm1 = forall d. #QTerm1{d}
Reset = forall d. #Reset{d}
MeasInto = forall d1. forall d2. #MeasInto{d1, d2}
S = forall d. #S{d}
Sdg = forall d. #Sdg{d}
Tdg = forall d. #Tdg{d}
Swap = forall d1. forall d2. #Swap{d1, d2}
CSwap = forall d1. forall d2. forall d3. #CSwap{d1, d2, d3}
MakeBarrier = forall n. forall d. #Barrier{n, d}
MakePhase = \a :: Nat. \b :: Nat. forall d. #Phase(a, b){d}
MakeCPhase = \a :: Nat. \b :: Nat. forall d1. forall d2. #CPhase(a, b){d1, d2}
MakeRX = \a :: Nat. \b :: Nat. forall d. #RX(a, b){d}
MakeRY = \a :: Nat. \b :: Nat. forall d. #RY(a, b){d}

qterm0 = forall d. \q :: Qubit{d}. apply(#QTerm0{d}, q)
qterm1 = forall d. \q :: Qubit{d}. apply(#QTerm1{d}, q)
reset = forall d. \q :: Qubit{d}. apply(#Reset{d}, q)
measInto = forall d1. forall d2. \q :: Qubit{d1}. \b :: Bit{d2}. apply(#MeasInto{d1, d2}, (q, b))
sgate = forall d. \q :: Qubit{d}. apply(#S{d}, q)
sdg = forall d. \q :: Qubit{d}. apply(#Sdg{d}, q)
tdg = forall d. \q :: Qubit{d}. apply(#Tdg{d}, q)
swap = forall d1. forall d2. \a :: Qubit{d1}. \b :: Qubit{d2}. apply(#Swap{d1, d2}, (a, b))
cswap = forall d1. forall d2. forall d3. \c :: Qubit{d1}. \a :: Qubit{d2}. \b :: Qubit{d3}.
  apply(#CSwap{d1, d2, d3}, (c, a, b))
barrier = forall n. forall d. \qs :: List[n] Qubit{d}. apply(#Barrier{n, d}, qs)

-- A rotation by a/b of a whole turn, about the X axis and about the Y axis.
rx = \a :: Nat. \b :: Nat. forall d. \q :: Qubit{d}. apply(#RX(a, b){d}, q)
ry = \a :: Nat. \b :: Nat. forall d. \q :: Qubit{d}. apply(#RY(a, b){d}, q)
