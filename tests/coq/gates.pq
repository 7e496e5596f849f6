-- Every gate, each inverse, and every operator on sizes and on Nat, whose result shows as an angle.

single :: Qubit -o Qubit
single q =
  hadamard &q; qnot &q; pauliY &q; pauliZ &q; sgate &q; Sdg &q; tgate &q; tdg &q;
  rgate @3 &q; invrgate @2 &q; phase 1 3 &q; rx 2 5 &q; ry 3 7 &q;
  q

unitary :: forall n. (List[n] Qubit, Qubit, Qubit) -o (List[n] Qubit, Qubit, Qubit)
unitary n (qs, a, b) =
  let c = force qinit0 in
  let d = force qinit1 in
  single &a; cnot &a &b; cz &b &c; swap &c &d; cr @2 &d &a; invcr @3 &a &c; cphase 1 6 &b &d;
  toffoli &a &b &c; cswap &d &c &a; barrier &qs; mcnot &qs &b;
  qterm0 c; qterm1 d;
  (qs, a, b)

undone :: forall n. (List[n] Qubit, Qubit, Qubit) -o (List[n] Qubit, Qubit, Qubit)
undone n wires = inverse (unitary @n) wires

classical :: (Qubit, Qubit) -o (Bit, Bit)
classical (a, b) =
  let m = force cinit0 in
  let k = force cinit1 in
  measInto &a &m; ccnot &m &b; ccz &k &b; reset &a; when (when T) (&m, (&k, &a));
  qdiscard a; cdiscard k;
  (m, meas b)

onSizes :: forall n. forall m. Qubit -o Qubit
onSizes n m q =
  rgate @(n + m) &q; rgate @(n - m) &q; rgate @(n * m) &q; rgate @(n / m) &q; rgate @(n % m) &q;
  rgate @(2 ^ n) &q; rgate @(log2(n)) &q; rgate @(max(n, m)) &q; rgate @(min(n, m)) &q;
  rgate @(max[k < n] k * m) &q; rgate @(sum[k < n] sum[j < m] k * k + j) &q;
  rgate @(if n < m then 1 else 2) &q; rgate @(if n <= m then 1 else 2) &q; rgate @(if n == m then 1 else 2) &q;
  rgate @(if n != m then 1 else 2) &q; rgate @(if n >= m then 1 else 2) &q; rgate @(if n > m then 1 else 2) &q;
  q

onNumbers :: forall n. forall m. Qubit -o Qubit
onNumbers n m q =
  let a = nat @n in
  let b = nat @m in
  phase (a + b) (a - b) &q; phase (a * b) (a / b) &q; phase (a % b) 1 &q;
  if a > b then tgate q else hadamard q
