-- Grover's search (1996) for the one item among 2^n that a black box marks, in floor(pi/4 * 2^(n/2))
-- rounds (Boyer, Brassard, Høyer and Tapp, 1998). That tends to 0.79 of the bound for even n, 0.56 for odd.
import std.lists
import std.registers
import grover

-- Negates its last qubit where the others hold the marked item.
gate Oracle :: forall n. (List[n] Qubit, Qubit)

groverSearch :: forall[width: n + 1, gates(Oracle): 2^((n+1)/2)] n. List[n] Bit
groverSearch n =
  -- pi/4 to 18 places, and for odd n times the root of 2, since n/2 rounds down. The number of rounds
  -- is exact up to n = 119, and beyond that short by less than one part in 10^17.
  let @factor = if n % 2 == 0 then 785398163397448309 else 1110720734539591561 in
  let (xs, minus) = (map hadamard (qinitAll @n), hadamard (force qinit1)) in
  for round < factor * 2^(n/2) / 10^18 { Oracle (&xs, &minus); diffusion (&xs, &minus) };
  qdiscard minus;
  measureAll xs
