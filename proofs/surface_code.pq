-- A round of syndrome extraction for the rotated surface code of distance d, in the order of Tomita
-- and Svore (2014). Face (y, x) has the data qubit (y, x) at its north-west corner. It measures X if
-- y + x is even, and Z if not. The pattern goes on over the edges, in faces of two corners: those
-- that measure X in the north and the south, and those that measure Z in the west and the east.
import std.lists
import std.registers

-- The ancillas of the X faces go to the other basis.
turn :: forall e. List[e] List[e] Qubit -o List[e] List[e] Qubit{depth: 1}
turn e face = for y < e { for x < e { if (y+x) % 2 == 0 { hadamard &face[y][x] } } }; face

-- X faces meet their corner (a, b), and Z faces their corner (b, a), so that a fault on an ancilla
-- spreads across the logical operator of its kind, and not along it. Of the faces on the edges,
-- `xs` and `zs` have that corner: the south and the east if a is 0, and else the north and the west.
step :: forall e. forall a < 2. forall b < 2.
  (List[e+1] List[e+1] Qubit, List[e] List[e] Qubit, List[e/2] Qubit, List[(e+1)/2] Qubit) -o
  (List[e+1] List[e+1] Qubit{depth: 1}, List[e] List[e] Qubit{depth: 1},
    List[e/2] Qubit{depth: 1}, List[(e+1)/2] Qubit{depth: 1})
step e a b (q, face, xs, zs) =
  for y < e { for x < e {
    if (y+x) % 2 == 0 { cnot &face[y][x] &q[y+a][x+b] } else { cnot &q[y+b][x+a] &face[y][x] }
  } };
  let @edge = if a == 0 then e else 0 in
  let @first = if a == 0 then e % 2 else 1 in
  for i < e/2 { cnot &xs[i] &q[edge][2*i + first + b] };
  for i < (e+1)/2 { cnot &q[2*i + 1 - first + b][edge] &zs[i] };
  (q, face, xs, zs)

-- The bits are those of the inner faces, and then of the north, the south, the west and the east.
round :: forall d | d >= 1. List[d] List[d] Qubit -o[qubits: 2*d^2 - 1, depth: 7]
  (List[d] List[d] Qubit, List[d-1] List[d-1] Bit, List[2*(d-1)] Bit)
round d q =
  let @e = d-1 in
  let face = turn (map (lift \_. qinitAll @e) (range @e)) in
  let (north, south) = split @(e/2) (map hadamard (qinitAll @(2*(e/2)))) in
  let (west, east) = (qinitAll @(d/2), qinitAll @(d/2)) in
  step @e @0 @0 (&q, &face, &south, &east);
  step @e @0 @1 (&q, &face, &south, &east);
  step @e @1 @0 (&q, &face, &north, &west);
  step @e @1 @1 (&q, &face, &north, &west);
  (q, map measureAll (turn face), measureAll (map hadamard (north ++ south) ++ west ++ east))
