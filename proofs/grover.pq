-- Grover's search (1996), over any oracle of width w and g gates. The number of rounds is an index
-- of its own, r: about pi/4 * 2^(n/2) is best for one marked item.
import std.lists
import std.registers

-- With its target in the state |->, the NOT changes the sign of |0...0> alone.
diffusion :: forall n. (List[n] Qubit, Qubit) -o[width: n+1, gatecount: 4*n + 1] (List[n] Qubit, Qubit)
diffusion n (xs, minus) =
  let (xs, minus) = mcnot (map qnot (map hadamard xs)) minus in
  (map hadamard (map qnot xs), minus)

grover :: forall n. forall r. forall w. forall g.
  !((List[n] Qubit, Qubit) -o[width: w, gatecount: g] (List[n] Qubit, Qubit))
  -o[width: max(w, n+1), gatecount: r*(g + 4*n + 1) + 2*n + 1] List[n] Bit
grover n r w g oracle =
  let (xs, minus) = fold(
    \(wires, _) :: ((List[n] Qubit, Qubit), ()). diffusion (oracle wires),
    (map hadamard (qinitAll @n), hadamard (force qinit1)), range @r) in
  let _ = qdiscard minus in
  measureAll xs

-- Negates each qubit where the item has a 0: between Hadamards, half a turn is a NOT.
flipZeros :: forall n. Nat -o List[n] Qubit -o[width: n, gatecount: 3*n] List[n] Qubit
flipZeros n item xs =
  let (_, xs) = fold(
    forall s. \((bits, out), x) :: ((Nat, List[s] Qubit), Qubit).
      (bits / 2, out : hadamard (phase (1 - bits % 2) 2 (hadamard x))),
    (item, []), reverse xs) in
  xs

marks :: forall n. Nat -o (List[n] Qubit, Qubit) -o[width: n+1, gatecount: 6*n + 1] (List[n] Qubit, Qubit)
marks n item (xs, y) =
  let (xs, y) = mcnot (flipZeros item xs) y in
  (flipZeros item xs, y)

search :: forall n. forall r.
  forall[width: n+1, gatecount: r*(10*n + 2) + 2*n + 1, depth: 12*r + 2] item. List[n] Bit
search n r item = grover @n @r @(n+1) @(6*n + 1) (lift (marks @n (nat @item)))
