-- The adder of Gidney (2018): each carry is a temporary AND.
-- A register's least significant qubit is its first.
import temporary_and

-- (c, a, b) becomes (c, a, a + b + c). The paper's building block stands around the higher bits.
rec addWithCarry :: forall n | n >= 1. (Qubit, List[n] Qubit, List[n] Qubit)
  -o[qubits: 3*n, tcount: 4*n - 4] (Qubit, List[n] Qubit, List[n] Qubit)
addWithCarry n (carry, as, bs) =
  if n == 1 then cnot &carry &bs[0]; cnot &as[0] &bs[0]; (carry, as, bs) else
  let ((_ : a, as), (_ : b, bs)) = (split @1 as, split @1 bs) in
  cnot &carry &a; cnot &carry &b;
  let (a, b, next) = computeAnd (a, b) in
  cnot &carry &next;
  addWithCarry (&next, &as, &bs);
  cnot &carry &next;
  let (a, b) = uncomputeAnd (a, b, next) in
  cnot &carry &a; cnot &a &b;
  (carry, [a] ++ as, [b] ++ bs)

-- (a, b) becomes (a, a + b), modulo 2^n. The lowest bit has no carry in.
adder :: forall n | n >= 1. (List[n] Qubit, List[n] Qubit)
  -o[qubits: 3*n - 1, tcount: 4*n - 4] (List[n] Qubit, List[n] Qubit)
adder n (as, bs) =
  if n == 1 then cnot &as[0] &bs[0]; (as, bs) else
  let ((_ : a, as), (_ : b, bs)) = (split @1 as, split @1 bs) in
  let (a, b, carry) = computeAnd (a, b) in
  addWithCarry (&carry, &as, &bs);
  let (a, b) = uncomputeAnd (a, b, carry) in
  cnot &a &b;
  ([a] ++ as, [b] ++ bs)
