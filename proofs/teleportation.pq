-- Teleportation (Bennett and others, 1993), of one qubit and of a register.
import std.lists

teleport :: Qubit -o[width: 3, gatecount: 8, depth: 6] Qubit
teleport q =
  let (here, there) = cnot (hadamard (force qinit0)) (force qinit0) in
  cnot &q &here;
  let (z, x) = (meas (hadamard q), meas here) in
  ccnot &x &there; ccz &z &there;
  cdiscard x; cdiscard z;
  there

teleportAll :: forall n. List[n] Qubit -o[width: n+2, gatecount: 8*n, depth: 6] List[n] Qubit
teleportAll n qs = map teleport qs
