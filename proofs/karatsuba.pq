-- Karatsuba's multiplication of numbers of 2^k words of w qubits, in the inline form of Gidney (2019).
-- Words are padded so that none overflows, and so the recursion adds into its output, and has nothing
-- to uncompute. The least significant word is the first, as is the least significant qubit of a word.
import std.lists
import std.registers

-- (a, b) becomes (a, b + a), and (a, b, c) becomes (a, b, c + a*b), modulo the size of the last word.
gate Add :: forall u. forall v. (List[u] Qubit, List[v] Qubit)
gate MultiplyAdd :: forall u. forall v. (List[u] Qubit, List[u] Qubit, List[v] Qubit)

-- Adds the product of two polynomials to a third; the words are their coefficients. With X for a shift
-- by h words, (a + bX)(c + dX) = (1 - X)(ac - bdX) + (a + b)(c + d)X.
rec convolve :: forall k. forall u. forall v.
  (List[2^k] List[u] Qubit, List[2^k] List[u] Qubit, List[2*2^k] List[v] Qubit)
  -o[gates(MultiplyAdd): 3^k, gates(Add): 10*(3^k - 2^k)]
  (List[2^k] List[u] Qubit, List[2^k] List[u] Qubit, List[2*2^k] List[v] Qubit)
convolve k u v (xs, ys, out) =
  if k == 0 { MultiplyAdd (&xs[0], &ys[0], &out[0]) } else {
    let @h = 2^(k-1) in
    for i < 3*h { Add (&out[i], &out[i+h]) };
    convolve @(k-1) (&xs[0..h], &ys[0..h], &out[0..2*h]);
    inverse (convolve @(k-1) @u @v) (&xs[h..2*h], &ys[h..2*h], &out[h..3*h]);
    for j < 3*h { let @i = 3*h-1-j in inverse (Add @v @v) (&out[i], &out[i+h]) };
    for i < h { Add (&xs[i+h], &xs[i]); Add (&ys[i+h], &ys[i]) };
    convolve @(k-1) (&xs[0..h], &ys[0..h], &out[h..3*h]);
    for i < h { inverse (Add @u @u) (&xs[i+h], &xs[i]); inverse (Add @u @u) (&ys[i+h], &ys[i]) }
  };
  (xs, ys, out)

-- Pads the words, multiplies, and carries: the first w qubits of each new word are then the product's.
padded :: forall k. forall w. (List[2^k] List[w] Qubit, List[2^k] List[w] Qubit)
  -o (List[2^k] List[w+k] Qubit, List[2^k] List[w+k] Qubit, List[2*2^k] List[2*w+k] Qubit)
padded k w (xs, ys) =
  let pad = lift \word :: List[w] Qubit. word ++ qinitAll @k in
  let (xs, ys) = (map pad xs, map pad ys) in
  let out = map (lift \_. qinitAll @(2*w+k)) (range @(2*2^k)) in
  convolve @k (&xs, &ys, &out);
  for i < 2*2^k - 1 { Add (&out[i][w..2*w+k], &out[i+1]) };
  (xs, ys, out)

-- (x, y, 0) becomes (x, y, x*y). Only this outermost level is computed, copied and uncomputed.
multiply :: forall k. forall w.
  (List[2^k] List[w] Qubit, List[2^k] List[w] Qubit, List[2*2^k] List[w] Qubit)
  -o[width: (8*w + 4*k)*2^k, gates(MultiplyAdd): 2*3^k, gates(Add): 20*3^k - 16*2^k - 2]
  (List[2^k] List[w] Qubit, List[2^k] List[w] Qubit, List[2*2^k] List[w] Qubit)
multiply k w (xs, ys, product) =
  let (xs, ys, out) = padded @k @w (xs, ys) in
  for i < 2*2^k { for j < w { cnot &out[i][j] &product[i][j] } };
  let (xs, ys) = inverse (padded @k @w) (xs, ys, out) in
  (xs, ys, product)
