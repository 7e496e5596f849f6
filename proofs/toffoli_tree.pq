-- A NOT with n controls, from a balanced tree of Toffolis on n-2 clean ancillas. A layer joins the
-- controls in pairs, and is undone once the rest has been applied.
import std.registers
import std.ancillas

rec toffoliTree :: forall n | n >= 2. (List[n] Qubit, Qubit)
  -o[width: 2*n - 1, gates(Toffoli): 2*n - 3, depth(Toffoli): 2*log2(n) - 1] (List[n] Qubit, Qubit)
toffoliTree n (controls, target) =
  if n == 2 then toffoli &controls[0] &controls[1] &target; (controls, target)
  else
    let (paired, odd) = split @(2*(n/2)) controls in
    let fewer = qinitAll @(n/2) ++ odd in
    for i < n/2 { toffoli &paired[2*i] &paired[2*i+1] &fewer[i] };
    toffoliTree (&fewer, &target);
    for i < n/2 { toffoli &paired[2*i] &paired[2*i+1] &fewer[i] };
    let (ancillas, odd) = split @(n/2) fewer in
    qtermAll ancillas;
    (paired ++ odd, target)
