-- Order finding and the arithmetic around it, in one file. Each width is the nest of maxima that
-- the typing rules give, with no simplification, as users of other checkers paste them.

reverse :: forall n. List[n] Qubit -o[width: max(n, max[k<n] (k+1+(n-1-k)))]
  List[n] Qubit
reverse n xs = fold(forall s. \(out, x) :: (List[s] Qubit, Qubit). out : x, [], xs)

reverseBits :: forall n. List[n] Bit -o[width: max(n, max[k<n] (k+1+(n-1-k)))]
  List[n] Bit
reverseBits n xs = fold(forall s. \(out, x) :: (List[s] Bit, Bit). out : x, [], xs)

reversePairs :: forall n. List[n] (Qubit, Qubit) -o[width: max(n*2, max[k<n] (k*2+2+(n-1-k)*2))]
  List[n] (Qubit, Qubit)
reversePairs n xs =
  fold(forall s. \(out, x) :: (List[s] (Qubit, Qubit), (Qubit, Qubit)). out : x, [], xs)

append :: forall n. forall m. List[n] Qubit -o List[m] Qubit -o[width: max(n + m, max(m, m, max[k<m] (k+1+(m-1-k))) + n, n, max[k<m] (n+k+1+(m-1-k)))]
  List[n+m] Qubit
append n m xs ys = fold(forall s. \(out, y) :: (List[n+s] Qubit, Qubit). out : y, xs, reverse ys)

appendBits :: forall n. forall m. List[n] Bit -o List[m] Bit -o[width: max(n + m, max(m, m, max[k<m] (k+1+(m-1-k))) + n, n, max[k<m] (n+k+1+(m-1-k)))]
  List[n+m] Bit
appendBits n m xs ys = fold(forall s. \(out, y) :: (List[n+s] Bit, Bit). out : y, xs, reverseBits ys)

map :: forall n. !(Qubit -o Qubit) -o List[n] Qubit -o List[n] Qubit
map n f xs = fold(forall s. \(out, x) :: (List[s] Qubit, Qubit). out : f x, [], reverse xs)

mapPairs :: forall n. !((Qubit, Qubit) -o (Qubit, Qubit)) -o List[n] (Qubit, Qubit) -o List[n] (Qubit, Qubit)
mapPairs n f xs = fold(
  forall s. \(out, x) :: (List[s] (Qubit, Qubit), (Qubit, Qubit)). out : f x,
  [], reversePairs xs)

zip :: forall n. List[n] Qubit -o List[n] Qubit -o[width: max(n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, n*2, max[k<n] (k*2+2+(n-1-k)*2))]
  List[n] (Qubit, Qubit)
zip n xs ys =
  let (_, out) = fold(
    forall s < n. \((rest : x, out), y) :: ((List[n-s] Qubit, List[s] (Qubit, Qubit)), Qubit).
      (rest, out : (x, y)),
    (xs, []), ys) in
  reversePairs out

unzip :: forall n. List[n] (Qubit, Qubit) -o[width: max(n*2, n*2, n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (1+k+1+k+(n-1-k)*2))]
  (List[n] Qubit, List[n] Qubit)
unzip n pairs = fold(
  forall s. \((xs, ys), (x, y)) :: ((List[s] Qubit, List[s] Qubit), (Qubit, Qubit)). (xs : x, ys : y),
  ([], []), reversePairs pairs)

qinitAll :: forall n. List[n] Qubit
qinitAll n = fold(forall s. \(out, _) :: (List[s] Qubit, ()). out : force qinit0, [], range @n)

cinitAll :: forall n. List[n] Bit
cinitAll n = fold(forall s. \(out, _) :: (List[s] Bit, ()). out : force cinit0, [], range @n)

measureAll :: forall n. List[n] Qubit -o[width: max(n, max[k<n] (1+k+(n-1-k)))]
  List[n] Bit
measureAll n qs =
  let backwards = fold(forall s. \(out, q) :: (List[s] Bit, Qubit). out : meas q, [], qs) in
  fold(forall s. \(out, b) :: (List[s] Bit, Bit). out : b, [], backwards)

qdiscardAll :: forall n. List[n] Qubit -o[width: max(n, max[k<n] (1+(n-1-k)))]
  ()
qdiscardAll n qs = fold(\(_, q) :: ((), Qubit). qdiscard q, (), qs)

cdiscardAll :: forall n. List[n] Bit -o[width: max(n, max[k<n] (1+(n-1-k)))]
  ()
cdiscardAll n bs = fold(\(_, b) :: ((), Bit). cdiscard b, (), bs)

teleport :: Qubit -o[width: 3]
  Qubit
teleport q =
  let (here, there) = cnot (hadamard (force qinit0)) (force qinit0) in
  let (q, here) = cnot q here in
  let (x, there) = ccnot (meas here) there in
  let (z, there) = ccz (meas (hadamard q)) there in
  let _ = cdiscard x in
  let _ = cdiscard z in
  there

teleportAll :: forall n. List[n] Qubit -o[width: max(n, n, max[_<n] (n+3-1))]
  List[n] Qubit
teleportAll n qs = map teleport qs

send :: (Bit, Bit) -o[width: 4]
  (Bit, Bit)
send (z, x) =
  let (sent, kept) = cnot (hadamard (force qinit0)) (force qinit0) in
  let (x, sent) = ccnot x sent in
  let (z, sent) = ccz z sent in
  let _ = cdiscard x in
  let _ = cdiscard z in
  let (sent, kept) = cnot sent kept in
  (meas (hadamard sent), meas kept)

sendAll :: forall n. List[n] (Bit, Bit) -o[width: max(n*2, max[k<n] (2+k*2+(n-1-k)*2), n*2, max[k<n] (max(4+k*2, 2+k*2)+(n-1-k)*2))]
  List[n] (Bit, Bit)
sendAll n messages =
  let backwards = fold(forall s. \(out, m) :: (List[s] (Bit, Bit), (Bit, Bit)). out : m, [], messages) in
  fold(forall s. \(out, m) :: (List[s] (Bit, Bit), (Bit, Bit)). out : send m, [], backwards)

simon :: forall n. forall w. forall g.
  !((List[n] Qubit, List[n] Qubit) -o[width: w] (List[n] Qubit, List[n] Qubit))
  -o[width: max(n, n, max[_<n] (n+1-1), n + n, w, max(n, n, max[k<n] (1+(n-1-k))) + n, n, n, n, max[_<n] (n+1-1), n, max[k<n] (1+k+(n-1-k)))]
  List[n] Bit
simon n w g oracle =
  let (xs, ys) = oracle (map hadamard (qinitAll @n), qinitAll @n) in
  let _ = qdiscardAll ys in
  measureAll (map hadamard xs)

differences :: forall n. (List[n+1] Qubit, List[n+1] Qubit)
  -o[width: max(max(1 + (n+1-1) + (n+1-1), max(n + 1 - 1 + (n+1-1), n + 1 - 1 + (n+1-1), n + 1 - 1 + (n+1-1), n + 1 - 1, max[k<n+1-1] (k*2+(n+1-1-k-1)+2+(n+1-1-1-k)), (n+1-1)*2, max[k<n+1-1] (k*2+2+(n+1-1-1-k)*2), (n+1-1)*2, max[k<n+1-1] (k*2+2+(n+1-1-1-k)*2)) + 1, 1, max[k<n+1-1] (max(2+(1+k*2), 2+(k*2+1), 1+k*2+1+1)+(n+1-1-1-k)*2)) + 1, max((n+1-1)*2, (n+1-1)*2, max[k<n+1-1] (k*2+2+(n+1-1-1-k)*2), max[k<n+1-1] (1+k+1+k+(n+1-1-1-k)*2)) + 2, 2 + (n+1-1+(n+1-1)))]
  (List[n+1] Qubit, List[n+1] Qubit)
differences n (xs : last, ys : unused) =
  let (last, pairs) = fold(
    forall s. \((last, out), (x, y)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
      let (x, y) = cnot x y in
      let (last, y) = cnot last y in
      (last, out : (x, y)),
    (last, []), reversePairs (zip xs ys)) in
  let (xs, ys) = unzip pairs in
  (xs : last, ys : unused)

allOnes :: forall n. List[n+1] Bit
allOnes n = simon @(n+1) @(2*n + 2) @(2*n) (lift (differences @n))

rotations :: forall first. forall k. (Qubit, List[k] Qubit) -o[width: max(1 + k, 1, max[i<k] (max(2+i, 1+i+1)+(k-1-i)), max(k, k, max[i<k] (i+1+(k-1-i))) + 1, k + 1)]
  (Qubit, List[k] Qubit)
rotations first k (control, qs) =
  let (control, qs) = fold(
    forall s. \((control, out), q) :: ((Qubit, List[s] Qubit), Qubit).
      let (control, q) = cr @(first + s) control q in (control, out : q),
    (control, []), qs) in
  (control, reverse qs)

fourier :: forall n. List[n] Qubit -o[width: max(n, max[k<n] (max(k+1, 1+k, 1, max[i<k] (max(2+i, 1+i+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, k+1, 1+k)+(n-1-k)))]
  List[n] Qubit
fourier n qs = fold(
  forall k. \(done, q) :: (List[k] Qubit, Qubit).
    let (q, done) = rotations @2 (q, done) in done : hadamard q,
  [], qs)

inverseFourier :: forall n. List[n] Qubit -o[width: max(n, max[k<n] (max(k+1, 1, max[i<k] (max(2+i, i+1+1)+(k-1-i)), max(k, k, max[i<k] (i+1+(k-1-i)))+1, 1+k, k+1)+(n-1-k)))]
  List[n] Qubit
inverseFourier n qs = fold(
  forall k. \(done, q) :: (List[k] Qubit, Qubit).
    let (q, done) = fold(
      forall s. \((q, out), target) :: ((Qubit, List[s] Qubit), Qubit).
        let (q, target) = invcr @(2 + s) q target in (q, out : target),
      (q, []), done) in
    reverse done : hadamard q,
  [], qs)

fourierAdder :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: max(n + n, n + n, max(n, n, n, max[k<n] (max(k+1, 1+k, 1, max[i<k] (max(2+i, 1+i+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, k+1, 1+k)+(n-1-k)), n, max[k<n] (k+1+(n-1-k))) + n, n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (max(max(k+1+1, 1+(k+1), 1, max[i<k+1] (max(2+i, 1+i+1)+(k+1-1-i)), max(k+1, max[i<k+1] (i+1+(k+1-1-i)))+1, k+1+1)+k, k+(k+1+1))+(n-1-k)*2), max(n, n, max[k<n] (k+1+(n-1-k))) + n, max(n, n, max[k<n] (max(k+1, 1, max[i<k] (max(2+i, i+1+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, 1+k, k+1)+(n-1-k))) + n, n + n)]
  (List[n] Qubit, List[n] Qubit)
fourierAdder n (a, b) =
  -- Each bit of a, from the most significant, turns one more qubit of b than the bit before it.
  let (a, b) = fold(
    forall s. \((a, b), (x, y)) :: ((List[s] Qubit, List[s] Qubit), (Qubit, Qubit)).
      let (x, b) = rotations @1 (x, b : y) in (a : x, b),
    ([], []), zip a (reverse (fourier b))) in
  (reverse a, inverseFourier b)

carries :: forall n. (List[n] Qubit, List[n] Qubit) -o[width: max(n + n, 1 + (n+n), max(n + n, n + n, n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, max[k<n] (k*2+2+(n-1-k)*2), n*2, max[k<n] (k*2+2+(n-1-k)*2)) + 1, 1, max[k<n] (max(2+(1+k*2), 2+(1+k*2), 3+k*2, 1+(2+k*2))+(n-1-k)*2))]
  (Qubit, List[n] (Qubit, Qubit))
carries n (as, bs) = fold(
  forall s. \((c, out), (a, b)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
    let (a, b) = cnot a b in
    let (a, c) = cnot a c in
    let (c, b, a) = toffoli c b a in
    (a, out : (c, b)),
  (force qinit0, []), reversePairs (zip as bs))

adder :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: max(n + n, n + n, 1 + (n+n), max(n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, max[k<n] (k*2+2+(n-1-k)*2)) + 1, 1, max[k<n] (max(2+(1+k*2), 3+k*2, 1+(2+k*2))+(n-1-k)*2), 2 + n*2, max(1 + n*2, 1, max[k<n] (max(3+k*2, 2+(1+k*2), 2+(1+k*2), 1+(2+k*2))+(n-1-k)*2)) + 1, 1 + (n*2+1), max(n*2, n*2, n*2, max[k<n] (k*2+2+(n-1-k)*2), n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (1+k+1+k+(n-1-k)*2)) + 1, n + (n+1))]
  (List[n] Qubit, List[n+1] Qubit)
adder n (as, bs) =
  let (carry, pairs) = carries (as, bs) in
  let (carry, top) = cnot carry (force qinit0) in
  let (zero, pairs) = fold(
    forall s. \((a, out), (c, b)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
      let (c, b, a) = toffoli c b a in
      let (a, c) = cnot a c in
      let (c, b) = cnot c b in
      (c, out : (a, b)),
    (carry, []), pairs) in
  let _ = qdiscard zero in
  let (as, sums) = unzip (reversePairs pairs) in
  (as, sums : top)

lessThan :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: max(n + n, max(n, n, max[_<n] (n+1-1)) + n, n + n, n + n, 1 + (n+n), max(n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, max[k<n] (k*2+2+(n-1-k)*2)) + 1, 1, max[k<n] (max(2+(1+k*2), 3+k*2, 1+(2+k*2))+(n-1-k)*2), 2 + n*2, max(1 + n*2, 1, max[k<n] (max(3+k*2, 2+(1+k*2), 2+(1+k*2), 1+(2+k*2))+(n-1-k)*2)) + 1, 1 + (1+n*2), max(n*2, n*2, n*2, max[k<n] (k*2+2+(n-1-k)*2), n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (1+k+1+k+(n-1-k)*2)) + 1, max(n, n, max[_<n] (n+1-1)) + (n+1), n + n + 1)]
  (List[n] Qubit, List[n] Qubit, Qubit)
lessThan n (as, bs) =
  let (carry, pairs) = carries (map qnot as, bs) in
  let (carry, less) = cnot carry (force qinit0) in
  let (zero, pairs) = fold(
    forall s. \((a, out), (c, b)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
      let (c, b, a) = toffoli c b a in
      let (a, c) = cnot a c in
      let (a, b) = cnot a b in
      (c, out : (a, b)),
    (carry, []), pairs) in
  let _ = qdiscard zero in
  let (as, bs) = unzip (reversePairs pairs) in
  (map qnot as, bs, less)

controlledSwap :: forall n. (Qubit, List[n] Qubit, List[n] Qubit)
  -o[width: max(1 + (n+n), max(n + n, n + n, n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, max[k<n] (k*2+2+(n-1-k)*2), n*2, max[k<n] (k*2+2+(n-1-k)*2)) + 1, 1, max[k<n] (max(2+(1+k*2), 3+k*2, 2+(1+k*2), 1+(k*2+1)+1)+(n-1-k)*2), max(n*2, n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (1+k+1+k+(n-1-k)*2)) + 1, 1 + (n+n))]
  (Qubit, List[n] Qubit, List[n] Qubit)
controlledSwap n (control, xs, ys) =
  let (control, pairs) = fold(
    forall s. \((control, out), (x, y)) :: ((Qubit, List[s] (Qubit, Qubit)), (Qubit, Qubit)).
      let (y, x) = cnot y x in
      let (control, x, y) = toffoli control x y in
      let (y, x) = cnot y x in
      (control, out : (x, y)),
    (control, []), reversePairs (zip xs ys)) in
  let (xs, ys) = unzip pairs in
  (control, xs, ys)

swapTest :: forall n. (List[n] Qubit, List[n] Qubit)
  -o[width: max(n + n, 1 + (n+n), 1 + (n+n), max(n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, max[k<n] (k*2+2+(n-1-k)*2)) + 1, 1, max[k<n] (max(2+(1+k*2), 3+k*2, 2+(1+k*2), 1+(k*2+1)+1)+(n-1-k)*2), max(n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (1+k+1+k+(n-1-k)*2)) + 1, 1 + (n+n), 1 + (n+n))]
  (Bit, List[n] Qubit, List[n] Qubit)
swapTest n (xs, ys) =
  let (control, xs, ys) = controlledSwap (hadamard (force qinit0), xs, ys) in
  (meas (hadamard control), xs, ys)

tInverse :: Qubit -o[width: 1]
  Qubit
tInverse q = tgate (invrgate @2 q)

toffoliT :: (Qubit, Qubit, Qubit) -o[width: 3]
  (Qubit, Qubit, Qubit)
toffoliT (a, b, t) =
  let (b, t) = cnot b (hadamard t) in
  let (a, t) = cnot a (tInverse t) in
  let (b, t) = cnot b (tgate t) in
  let (a, t) = cnot a (tInverse t) in
  let (a, b) = cnot a (tgate b) in
  let (a, b) = cnot (tgate a) (tInverse b) in
  (a, b, hadamard (tgate t))

ladder :: forall n. !((Qubit, Qubit, Qubit) -o (Qubit, Qubit, Qubit))
  -o (List[n+1] Qubit, Qubit) -o (List[n+1] Qubit, Qubit)
ladder n and (controls : first, target) =
  let (all, rungs) = fold(
    forall s. \((sofar, rungs), control) :: ((Qubit, List[s] (Qubit, Qubit)), Qubit).
      let (sofar, control, next) = and (sofar, control, force qinit0) in
      (next, rungs : (sofar, control)),
    (first, []), controls) in
  let (all, target) = cnot all target in
  let (first, controls) = fold(
    forall s. \((next, controls), (sofar, control)) :: ((Qubit, List[s] Qubit), (Qubit, Qubit)).
      let (sofar, control, next) = and (sofar, control, next) in
      let _ = qdiscard next in
      (sofar, controls : control),
    (all, []), rungs) in
  (controls : first, target)

multiControlledNot :: forall n. (List[n+1] Qubit, Qubit)
  -o[width: max(n + 1 + 1, 2*n + 2, max[_<n] (2*n+3-1))]
  (List[n+1] Qubit, Qubit)
multiControlledNot n wires = ladder @n (lift \(a, b, t) :: (Qubit, Qubit, Qubit). toffoli a b t) wires

multiControlledNotT :: forall n. (List[n+1] Qubit, Qubit)
  -o[width: max(n + 1 + 1, 2*n + 2, max[_<n] (2*n+3-1))]
  (List[n+1] Qubit, Qubit)
multiControlledNotT n wires = ladder @n toffoliT wires

diffusion :: forall n. (List[n] Qubit, Qubit) -o[width: max(max(n, n, n, n, max[_<n] (n+1-1), n, max[_<n] (n+1-1), n) + 1, n + 1, max(n, n, n, max[_<n] (n+1-1), n, max[_<n] (n+1-1)) + 1, n + 1)]
  (List[n] Qubit, Qubit)
diffusion n (xs, minus) =
  let (xs, minus) = mcnot (map qnot (map hadamard xs)) minus in
  (map hadamard (map qnot xs), minus)

grover :: forall n. forall r. forall w. forall g.
  !((List[n] Qubit, Qubit) -o[width: w] (List[n] Qubit, Qubit))
  -o[width: max(n, n, max[_<n] (n+1-1), 1 + n, n + 1, n + 1, n + 1, max[_<r] max(n + 1, n + 1, w, max(n, max[_<n] (n+1-1), n) + 1, n + 1, max(n, max[_<n] (n+1-1), n, max[_<n] (n+1-1)) + 1, n + 1), 1 + n, n, n, max[k<n] (1+k+(n-1-k)))]
  List[n] Bit
grover n r w g oracle =
  let (xs, minus) = fold(
    \(wires, _) :: ((List[n] Qubit, Qubit), ()). diffusion (oracle wires),
    (map hadamard (qinitAll @n), hadamard (force qinit1)), range @r) in
  let _ = qdiscard minus in
  measureAll xs

flipZeros :: forall n. Nat -o List[n] Qubit -o[width: max(n, n, n, max[k<n] (k+1+(n-1-k)), max[k<n] (max(1+k, k+1)+(n-1-k)), n)]
  List[n] Qubit
flipZeros n item xs =
  let (_, xs) = fold(
    forall s. \((bits, out), x) :: ((Nat, List[s] Qubit), Qubit).
      (bits / 2, out : hadamard (phase (1 - bits % 2) 2 (hadamard x))),
    (item, []), reverse xs) in
  xs

marks :: forall n. Nat -o (List[n] Qubit, Qubit) -o[width: max(max(n, n, n, max[k<n] (k+1+(n-1-k)), max[k<n] (max(1+k, k+1)+(n-1-k)), n, n) + 1, n + 1, max(n, n, max[k<n] (k+1+(n-1-k)), max[k<n] (max(1+k, k+1)+(n-1-k)), n) + 1, n + 1)]
  (List[n] Qubit, Qubit)
marks n item (xs, y) =
  let (xs, y) = mcnot (flipZeros item xs) y in
  (flipZeros item xs, y)

search :: forall n. forall r.
  forall item. List[n] Bit
search n r item = grover @n @r @(n+1) @(6*n + 1) (lift (marks @n (nat @item)))

cnots :: forall n. (List[n] Qubit, List[n] Qubit) -o[width: max(n + n, n + n, n + n, n + n, n + n, n, max[k<n] (k*2+(n-k-1)+2+(n-1-k)), n*2, max[k<n] (k*2+2+(n-1-k)*2), n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (2+k*2+(n-1-k)*2), n*2, max[k<n] (k*2+2+(n-1-k)*2), max[k<n] (1+k+1+k+(n-1-k)*2))]
  (List[n] Qubit, List[n] Qubit)
cnots n (controls, targets) = unzip (fold(
  forall s. \(out, (c, t)) :: (List[s] (Qubit, Qubit), (Qubit, Qubit)). out : cnot c t,
  [], reversePairs (zip controls targets)))

syndrome :: forall n. List[n+1] Qubit
  -o[width: max(max(n + 1 - 1, n + (n+1-1), 2*(n+1-1)) + 1, max(1 + (n+1-1), n + 1 - 1 + 1) + (n+1-1), max(n + 1 - 1 + (n+1-1+1-1), n + 1 - 1 + 1 - 1 + (n+1-1), 2*(n+1-1+1-1)) + 1, 1 + (n+1-1+1-1) + (n+1-1+1-1), n + 1 - 1 + 1 - 1 + (1+(n+1-1+1-1)), 1 + (n+1-1+1-1) + (n+1-1+1-1))]
  (List[n+1] Qubit, List[n] Bit)
syndrome n (left : last) =
  let (left, ancillas) = cnots (left, qinitAll @n) in
  let right : first = reverse (left : last) in
  let (right, ancillas) = cnots (reverse right, ancillas) in
  (append [first] right, measureAll ancillas)

rounds :: forall n. forall r. List[n+1] Qubit
  -o[width: max(n + 1, n + 1, n + 1, max[k<r] max(max(n + 1, max(n + 1 - 1, n + (n+1-1), 2*(n+1-1)) + 1, max(1 + (n+1-1), n + 1 - 1 + 1) + (n+1-1), max(n + 1 - 1 + (n+1-1+1-1), n + 1 - 1 + 1 - 1 + (n+1-1), 2*(n+1-1+1-1)) + 1, 1 + (n+1-1+1-1) + (n+1-1+1-1), n + 1 - 1 + 1 - 1 + (1+(n+1-1+1-1)), 1 + (n+1-1+1-1) + (n+1-1+1-1)) + k*n, n + (n+1) + k*n))]
  (List[n+1] Qubit, List[r] List[n] Bit)
rounds n r data = fold(
  forall s. \((data, history), _) :: ((List[n+1] Qubit, List[s] List[n] Bit), ()).
    let (data, bits) = syndrome @n data in (data, history : bits),
  (data, []), range @r)

add :: forall m. Nat -o Nat -o List[m] Qubit -o[width: max(m, max[k<m] (max(1+k, k+1)+(m-1-k)), m, m, max[k<m] (k+1+(m-1-k)))]
  List[m] Qubit
add m a d qs =
  let (_, qs) = fold(
    forall s. \((d, out), q) :: ((Nat, List[s] Qubit), Qubit). (2 * d, out : phase a (2 * d) q),
    (d, []), qs) in
  reverse qs

addIf :: forall m. Nat -o Nat -o (Qubit, List[m] Qubit) -o[width: max(1 + m, 1, max[k<m] (max(2+k, 1+k+1)+(m-1-k)), max(m, m, max[k<m] (k+1+(m-1-k))) + 1, m + 1)]
  (Qubit, List[m] Qubit)
addIf m a d (control, qs) =
  let (_, control, qs) = fold(
    forall s. \((d, control, out), q) :: ((Nat, Qubit, List[s] Qubit), Qubit).
      let (control, q) = cphase a (2 * d) control q in (2 * d, control, out : q),
    (d, control, []), qs) in
  (control, reverse qs)

negated :: forall m. Nat -o[width: 0]
  Nat
negated m a =
  let size = fold(\(size, _) :: (Nat, ()). 2 * size, 2, range @m) in
  size - a % size

addIfBoth :: forall m. Nat -o (Qubit, Qubit, List[m] Qubit) -o[width: max(max(1 + m, 1 + m, 1, max[k<m] (max(2+k, 1+k+1)+(m-1-k)), max(m, max[k<m] (k+1+(m-1-k))) + 1, m + 1) + 1, 2 + m, max(1 + m, 1 + m, 1, max[k<m] (max(2+k, 1+k+1)+(m-1-k)), max(m, max[k<m] (k+1+(m-1-k))) + 1, m + 1) + 1, 2 + m, max(1 + m, 1 + m, 1, max[k<m] (max(2+k, 1+k+1)+(m-1-k)), max(m, max[k<m] (k+1+(m-1-k))) + 1, m + 1) + 1, 2 + m)]
  (Qubit, Qubit, List[m] Qubit)
addIfBoth m a (c1, c2, qs) =
  let (c2, qs) = addIf a 2 (c2, qs) in
  let (c1, c2) = cnot c1 c2 in
  let (c2, qs) = addIf (negated @m a) 2 (c2, qs) in
  let (c1, c2) = cnot c1 c2 in
  let (c1, qs) = addIf a 2 (c1, qs) in
  (c1, c2, qs)

copySign :: forall n. (List[n+1] Qubit, Qubit) -o[width: max(max(n + 1, n + 1, max[k<n+1] (max(k+1, 1, max[i<k] (max(2+i, i+1+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, 1+k, k+1)+(n+1-1-k))) + 1, 2 + (n+1-1), max(n + 1 - 1 + 1, n + 1 - 1 + 1, max[k<n+1-1+1] (max(k+1, 1+k, 1, max[i<k] (max(2+i, 1+i+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, k+1, 1+k)+(n+1-1+1-1-k))) + 1, n + 1 - 1 + 1 + 1)]
  (List[n+1] Qubit, Qubit)
copySign n (qs, flag) =
  let low : sign = inverseFourier qs in
  let (sign, flag) = cnot sign flag in
  (fourier (low : sign), flag)

addModulo :: forall n. Nat -o Nat -o (Qubit, Qubit, List[n+1] Qubit)
  -o[width: max(2 + (n+1), n + 1 + 2, max(n + 1, n + 1, 1 + (n+1), n + 1 + 1, n + 2) + 2, max(1 + (n+1), n + 1 + 1) + 2, max(2 + (n+1), n + 1 + 2) + 1, max(1 + (n+1), 1 + (n+1), n + 2) + 2, 1 + (2+(n+1)), 2 + (n+1), n + 1 + 2)]
  (Qubit, Qubit, List[n+1] Qubit)
addModulo n a modulus wires =
  let (c1, c2, qs) = addIfBoth a wires in
  let (qs, below) = copySign @n (add (negated @(n+1) modulus) 1 qs, force qinit0) in
  let (below, qs) = addIf modulus 1 (below, qs) in
  -- The sum was reduced just when it is now less than a, which puts the flag back to 0.
  let (c1, c2, qs) = addIfBoth (negated @(n+1) a) (c1, c2, qs) in
  let (qs, below) = copySign @n (qs, qnot below) in
  let _ = qdiscard below in
  addIfBoth a (c1, c2, qs)

modularAdder :: forall n. forall a. forall modulus. (Qubit, Qubit, List[n+1] Qubit)
  -o[width: max(2 + (n+1), max(n + 1, n + 1, max[k<n+1] (max(k+1, 1+k, 1, max[i<k] (max(2+i, 1+i+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, k+1, 1+k)+(n+1-1-k))) + 2, n + 1 + 1 + 1, 2 + (n+1), n + 1 + 2, max(n + 1, 1 + (n+1), n + 1 + 1, n + 2) + 2, max(1 + (n+1), n + 1 + 1) + 2, max(2 + (n+1), n + 1 + 2) + 1, max(1 + (n+1), n + 2) + 2, 1 + (2+(n+1)), 2 + (n+1), n + 1 + 2, max(n + 1, n + 1, max[k<n+1] (max(k+1, 1, max[i<k] (max(2+i, i+1+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, 1+k, k+1)+(n+1-1-k))) + 2, n + 1 + 1 + 1)]
  (Qubit, Qubit, List[n+1] Qubit)
modularAdder n a modulus (c1, c2, qs) =
  let (c1, c2, qs) = addModulo @n ((nat @a) % (nat @modulus)) (nat @modulus) (c1, c2, fourier qs) in
  (c1, c2, inverseFourier qs)

accumulate :: forall n. Nat -o Nat -o (Qubit, List[n] Qubit, List[n+1] Qubit)
  -o[width: max(n + 1 + 1 + n, max(max(n + 1, n + 1, max[k<n+1] (max(k+1, 1+k, 1, max[i<k] (max(2+i, 1+i+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, k+1, 1+k)+(n+1-1-k))) + 1, n + 1 + 1) + n, max(n, n, max[k<n] (k+1+(n-1-k))) + (1+(n+1)), 1 + (n+1), max[k<n] (max(max(n+1+1+1, 2+(n+1), n+1+2, max(n+1, 1+(n+1), n+1+1, n+2)+2, max(1+(n+1), n+1+1)+2, max(2+(n+1), n+1+2)+1, max(1+(n+1), n+2)+2, 1+(2+(n+1)), 2+(n+1), n+1+2)+k, n+1+1+(k+1))+(n-1-k)), max(n + 1, n + 1, max[k<n+1] (max(k+1, 1, max[i<k] (max(2+i, i+1+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, 1+k, k+1)+(n+1-1-k))) + (1+n), n + 1 + 1 + n)]
  (Qubit, List[n] Qubit, List[n+1] Qubit)
accumulate n a modulus (control, xs, bs) =
  let (_, control, xs, bs) = fold(
    forall s. \((a, control, out, bs), x) :: ((Nat, Qubit, List[s] Qubit, List[n+1] Qubit), Qubit).
      let (control, x, bs) = addModulo @n a modulus (control, x, bs) in
      (2 * a % modulus, control, out : x, bs),
    (a % modulus, control, [], fourier bs), reverse xs) in
  (control, xs, inverseFourier bs)

inverseModulo :: forall n. Nat -o Nat -o[width: 0]
  Nat
inverseModulo n a modulus =
  let (r0, r1, t0, t1) = fold(
    \((r0, r1, t0, t1), _) :: ((Nat, Nat, Nat, Nat), ()).
      (r1, r0 % r1, t1, (t0 + modulus - r0 / r1 * t1 % modulus) % modulus),
    (modulus, a % modulus, 0, 1), range @(2*n + 2)) in
  (r0 * t0 + r1 * t1) % modulus

multiplyModulo :: forall n. Nat -o Nat -o (Qubit, List[n] Qubit)
  -o[width: max(1 + n, n + 1 + (1+n), n + 1 + 1 + n, 2*n + 2, max[_<n] (2*n+3), max(1 + (n+1-1+n), 2*n + 1) + 1, 1 + (n+1+n), 1 + (n+1+n), 2*n + 2, max[_<n] (2*n+3), n + 1 + (1+n), 1 + n)]
  (Qubit, List[n] Qubit)
multiplyModulo n a modulus (control, xs) =
  let (control, xs, product : sign) = accumulate @n a modulus (control, xs, qinitAll @(n+1)) in
  let (control, xs, old) = controlledSwap (control, xs, product) in
  let undo = modulus - inverseModulo @n a modulus in
  let (control, xs, zeros) = accumulate @n undo modulus (control, xs, old : sign) in
  let _ = qdiscardAll zeros in
  (control, xs)

modularMultiplier :: forall n. forall a. forall modulus. (Qubit, List[n] Qubit)
  -o[width: max(1 + n, 1 + n, n + 1 + (1+n), n + 1 + 1 + n, 2*n + 2, max[_<n] (2*n+3), max(1 + (n+1-1+n), 2*n + 1) + 1, 1 + (n+1+n), 2*n + 2, max[_<n] (2*n+3), n + 1 + (1+n), 1 + n)]
  (Qubit, List[n] Qubit)
modularMultiplier n a modulus wires = multiplyModulo @n (nat @a) (nat @modulus) wires

estimate :: forall t. forall m. forall w. forall g.
  !(forall j. (Qubit, List[m] Qubit) -o[width: w] (Qubit, List[m] Qubit))
  -o List[m] Qubit
  -o[width: max(m, m, m, max[k<t] max(max(m, 1 + m, w) + k, 1 + (k+m)), max(t, t, t, max[k<t] (max(k+1, 1, max[i<k] (max(2+i, i+1+1)+(k-1-i)), max(k, max[i<k] (i+1+(k-1-i)))+1, 1+k, k+1)+(t-1-k)), t, max[k<t] (1+k+(t-1-k))) + m, t + m)]
  (List[t] Bit, List[m] Qubit)
estimate t m w g power state =
  let (counter, state) = fold(
    forall j. \((counter, state), _) :: ((List[j] Qubit, List[m] Qubit), ()).
      let (control, state) = power @j (hadamard (force qinit0), state) in (counter : control, state),
    ([], state), range @t) in
  (measureAll (inverseFourier counter), state)

twoToThe :: forall j. Nat
twoToThe j = fold(\(power, _) :: (Nat, ()). 2 * power, 1, range @j)

estimateTurn :: forall t. forall a. forall b. List[t] Bit
estimateTurn t a b =
  let power = lift forall j. \(control, none : q) :: (Qubit, List[1] Qubit).
    let (control, q) = cphase ((nat @a) * (twoToThe @j)) (nat @b) control q in (control, none : q) in
  let (bits, state) = estimate @t @1 @2 @1 power [force qinit1] in
  let _ = qdiscardAll state in
  bits

squared :: forall j. Nat -o Nat -o[width: 0]
  Nat
squared j a modulus = fold(\(a, _) :: (Nat, ()). a * a % modulus, a, range @j)

one :: forall n. List[n] Qubit
one n = append (map qnot (qinitAll @(n - (n-1)))) (qinitAll @(n-1))

orderFinding :: forall n. forall t. forall a.
  forall modulus.
  List[t] Bit
orderFinding n t a modulus =
  let power = lift forall j. multiplyModulo @n (squared @j (nat @a) (nat @modulus)) (nat @modulus) in
  let (bits, state) = estimate @t @n @(2*n + 3) @(4*n*n*n + 36*n*n + 57*n + 4) power (one @n) in
  let _ = qdiscardAll state in
  bits
