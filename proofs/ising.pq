-- A first-order Trotter step (Lloyd, 1996) of the transverse-field Ising model with open boundaries,
-- H = -J sum Z Z - g sum X, up to a global phase. A step of time t has J*t = -pi*a/m and
-- g*t = -pi*b/m. The bonds commute, so they go in layers: the even ones, and then the odd ones.

-- exp(-i*pi*a/m Z Z)
bond :: Nat -o Nat -o (Qubit, Qubit) -o[depth: 3] (Qubit, Qubit)
bond a m (p, q) = cnot &p &q; phase a m &q; cnot &p &q; (p, q)

bonds :: forall n. Nat -o Nat -o List[n] Qubit -o[gates(CNot): 2*(n-1), depth: 6] List[n] Qubit
bonds n a m qs =
  for i < n/2 { bond a m (&qs[2*i], &qs[2*i+1]) };
  for i < (n-1)/2 { bond a m (&qs[2*i+1], &qs[2*i+2]) };
  qs

chain :: forall n. forall a. forall b. forall m. List[n] Qubit
  -o[gates(CNot): 2*(n-1), depth: 7] List[n] Qubit
chain n a b m qs =
  bonds (nat @a) (nat @m) &qs;
  for i < n { rx (nat @b) (nat @m) &qs[i] };
  qs

grid :: forall h. forall w. forall a. forall b. forall m. List[h] List[w] Qubit
  -o[gates(CNot): 2*h*(w-1) + 2*w*(h-1), depth: 13] List[h] List[w] Qubit
grid h w a b m qs =
  for y < h/2 { for x < w { bond (nat @a) (nat @m) (&qs[2*y][x], &qs[2*y+1][x]) } };
  for y < (h-1)/2 { for x < w { bond (nat @a) (nat @m) (&qs[2*y+1][x], &qs[2*y+2][x]) } };
  for y < h { chain @w @a @b @m &qs[y] };
  qs
