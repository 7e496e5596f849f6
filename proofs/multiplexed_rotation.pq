-- The uniformly controlled rotation (Möttönen, Vartiainen, Bergholm and Salomaa, 2004; Shende, Bullock
-- and Markov, 2006). Where the controls read j, the least significant first, the target is turned
-- about Y by a/b of a turn, for the entry a at position j of a table.
import std.lists

-- The Walsh-Hadamard transform modulo `period`, in the order of the reflected Gray code.
rec transform :: forall n. Nat -o List[2^n] Nat -o List[2^n] Nat
transform n period table =
  if n == 0 then table else
    let (low, high) = split @(2^(n-1)) table in
    let pairs = zip low high in
    let sums = map (lift \(x, y). (x + y) % period) pairs in
    let differences = map (lift \(x, y). (x + period - y % period) % period) pairs in
    transform @(n-1) period sums ++ reverse (transform @(n-1) period differences)

-- The rotations, and between each two a CNOT from the control whose bit changes in the Gray code.
rec walk :: forall n. List[2^n] Nat -o Nat -o (List[n] Qubit, Qubit)
  -o[gates(CNot): 2^n - 1, gates(RY): 2^n] (List[n] Qubit, Qubit)
walk n angles b (controls, target) =
  if n == 0 { ry (entry @0 angles) b &target } else {
    let (early, late) = split @(2^(n-1)) angles in
    walk early b (&controls[0..n-1], &target);
    cnot &controls[n-1] &target;
    walk late b (&controls[0..n-1], &target)
  };
  (controls, target)

-- A rotation repeats after two turns, so negative angles are taken modulo that.
multiplexedRotation :: forall n | n >= 1. List[2^n] Nat -o Nat -o (List[n] Qubit, Qubit)
  -o[width: n + 1, gates(CNot): 2^n, gates(RY): 2^n] (List[n] Qubit, Qubit)
multiplexedRotation n table b (controls, target) =
  let turn = b * nat @(2^n) in
  walk (transform @n (2 * turn) table) turn (&controls, &target);
  cnot &controls[n-1] &target;
  (controls, target)

-- Of the table whose entry at j is a*j*j.
squares :: forall n | n >= 1. forall a. forall b. (List[n] Qubit, Qubit)
  -o[width: n + 1, gates(CNot): 2^n, gates(RY): 2^n] (List[n] Qubit, Qubit)
squares n a b wires =
  let table = fold(forall j. \(out, _) :: (List[j] Nat, ()). out : nat @(a*j*j), [], range @(2^n)) in
  multiplexedRotation table (nat @b) wires
