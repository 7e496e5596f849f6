-- Each way in which statements and type variables are spelt out in the core program.
import std.lists

rec turn :: forall n. List[n] a -o List[n] a
turn n xs = if n == 0 then xs else let (first, rest) = split @1 xs in turn rest ++ first

f :: forall n | n >= 2. (Qubit, List[n] List[n] Qubit) -o (Qubit, List[n] List[n] Qubit)
f n (c, g) =
  for i < n/2 {
    cnot &g[0][i] &g[0][n-1-i];
    tgate &g[0][i];
    if i > 0 { tgate &c; let c = force qinit0 in qdiscard c } else { cz &g[i][0] &g[n/2-1][1] }
  };
  mcnot [&c, &g[1][0]] &g[0][0];
  mcnot &g[0][1..n] &g[0][0];
  (c, turn (map (lift \row. fold(\(out, q). out : q, [], row)) g))
