-- A round of the rotated surface code at the distance 2h + 1. Each ancilla measures X on the
-- north-west and south-east corners of its face, and Z on the other two.
import std.lists
import std.registers

plus :: forall n. List[n] Qubit
plus n = map hadamard (qinitAll @n)

read :: forall n. List[n] Qubit -o List[n] Bit
read n qs = measureAll (map hadamard qs)

-- The faces on the edge have two corners each.
round :: forall h. List[2*h+1] List[2*h+1] Qubit
  -o[qubits: 2*(2*h+1)^2 - 1, gates(CNot, CZ): 8*h*(2*h+1), depth: 7]
  (List[2*h+1] List[2*h+1] Qubit, List[2*h] List[2*h] Bit, List[4*h] Bit)
round h q =
  let @e = 2*h in
  let inner = map (lift \_. plus @e) (range @e) in
  let (north, west, east, south) = (plus @h, plus @h, plus @h, plus @h) in
  for y < e { for x < e { cnot &inner[y][x] &q[y][x] } };
  for i < h { cnot &south[i] &q[e][2*i+1]; cnot &east[i] &q[2*i][e] };
  for y < e { for x < e { cz &inner[y][x] &q[y][x+1] } };
  for i < h { cz &south[i] &q[e][2*i+2]; cz &west[i] &q[2*i+1][0] };
  for y < e { for x < e { cz &inner[y][x] &q[y+1][x] } };
  for i < h { cz &north[i] &q[0][2*i]; cz &east[i] &q[2*i+1][e] };
  for y < e { for x < e { cnot &inner[y][x] &q[y+1][x+1] } };
  for i < h { cnot &north[i] &q[0][2*i+1]; cnot &west[i] &q[2*i+2][0] };
  (q, map read inner, read (north ++ west ++ east ++ south))
