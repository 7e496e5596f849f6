-- Grover's search (1996), over any oracle of width w and g gates. The number of rounds is an index
-- of its own, r: about pi/4 * 2^(n/2) is best for one marked item.
import std.lists
import std.registers

-- With its target in the state |->, the NOT changes the sign of |0...0> alone.
diffusion :: forall n. (List[n] Qubit, Qubit) -o[width: n+1, gatecount: 4*n + 1] (List[n] Qubit, Qubit)
diffusion n (xs, minus) =
  for i < n { hadamard &xs[i]; qnot &xs[i] };
  mcnot &xs &minus;
  for i < n { qnot &xs[i]; hadamard &xs[i] };
  (xs, minus)

grover :: forall n. forall r. forall w. forall g.
  !((List[n] Qubit, Qubit) -o[width: w, gatecount: g] (List[n] Qubit, Qubit))
  -o[width: max(w, n+1), gatecount: r*(g + 4*n + 1) + 2*n + 1] List[n] Bit
grover n r w g oracle =
  let (xs, minus) = (map hadamard (qinitAll @n), hadamard (force qinit1)) in
  for round < r { oracle (&xs, &minus); diffusion (&xs, &minus) };
  qdiscard minus;
  measureAll xs

-- Negates each qubit where the item has a 0.
flipZeros :: forall n. Nat -o List[n] Qubit -o[width: n, gatecount: n] List[n] Qubit
flipZeros n item xs = for i < n { if item / 2^i % 2 == 0 { qnot &xs[i] } }; xs

marks :: forall n. Nat -o (List[n] Qubit, Qubit) -o[width: n+1, gatecount: 2*n + 1] (List[n] Qubit, Qubit)
marks n item (xs, y) = flipZeros item &xs; mcnot &xs &y; flipZeros item &xs; (xs, y)

search :: forall n. forall r.
  forall[width: n+1, gatecount: r*(6*n + 2) + 2*n + 1, depth: 8*r + 2] item. List[n] Bit
search n r item = grover @n @r @(n+1) @(2*n + 1) (lift (marks @n (nat @item)))
