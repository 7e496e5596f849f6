-- The state of Greenberger, Horne and Zeilinger on n+1 qubits, by a chain of CNOTs.
import std.registers

ghz :: forall[width: n+1, gatecount: n+1, depth: n+1] n. List[n+1] Qubit
ghz n =
  let qs = qinitAll @(n+1) in
  hadamard &qs[0];
  for i < n { cnot &qs[i] &qs[i+1] };
  qs
