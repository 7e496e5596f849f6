import std.registers

rec toffoliTree :: forall n | n >= 2. (List[n] Qubit, Qubit)
  -o[width: 2*n - 1, gates(Toffoli): 2*n - 3, depth: 2*log2(n) - 1] (List[n] Qubit, Qubit)
toffoliTree n (controls, target) =
  if n == 2 then toffoli &controls[0] &controls[1] &target; (controls, target)
  else
    let (paired, odd) = split @(2*(n/2)) controls in
    let ands = qinitAll @(n/2) ++ odd in
    for i < n/2 { toffoli &paired[2*i] &paired[2*i+1] &ands[i] };
    toffoliTree (&ands, &target);
    for i < n/2 { toffoli &paired[2*i] &paired[2*i+1] &ands[i] };
    let (ancillas, odd) = split @(n/2) ands in
    qdiscardAll ancillas;
    (paired ++ odd, target)
