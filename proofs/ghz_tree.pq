-- The state of Greenberger, Horne and Zeilinger on n qubits, by a tree of CNOTs.
import std.registers

-- Copies the first qubit's bit to the others: to the middle one, and then within each half at once.
rec spread :: forall n. List[n] Qubit -o[gates(CNot): n - 1, depth: log2(n)] List[n] Qubit
spread n qs =
  if n > 1 {
    cnot &qs[0] &qs[n/2];
    spread &qs[0..n/2];
    spread &qs[n/2..n]
  };
  qs

ghzTree :: forall[width: n, gates(CNot): n - 1, depth: log2(n) + 1] n | n >= 1. List[n] Qubit
ghzTree n = let qs = qinitAll @n in hadamard &qs[0]; spread qs
