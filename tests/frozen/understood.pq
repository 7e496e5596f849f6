-- Angles are not followed: each is written as `1 360`, which is one degree.
import std.registers
import std.python

gate CRZ :: (Qubit, Qubit)
gate RZZ :: (Qubit, Qubit)
gate QFTGate :: forall n. List[n] Qubit
gate ControlledCircuit :: forall n1. forall n2. forall n3. (List[n1] Qubit, List[n2] Qubit, List[n3] Qubit)
gate MCPhase :: forall n. List[n] Qubit
gate RZ :: Qubit
gate QFT :: forall n. List[n] Qubit
gate MAJ :: (Qubit, Qubit, Qubit)
gate UMA :: (Qubit, Qubit, Qubit)
metric twoQubit = CNot + CPhase + CR + CRinv + CZ + Swap + CRZ + RZZ
metric rotations = CPhase + CR + CRinv + Phase + R + RX + RY + Rinv + RZ + CRZ + RZZ

-- ranges(n)
ranges :: forall n. List[n + 2] Qubit
ranges n =
  let qs = qinitAll @(n + 2) in
  for i < (n + 1)/2 {
    hadamard &qs[n - 2*i - 1]
  };
  for i < (n + 2)/3 {
    tgate &qs[3*i + 2]
  };
  for i < n/2 {
    cnot &qs[2*(n/2) - 2*i - 1] &qs[2*(n/2) - 2*i]
  };
  qs

-- negative_arithmetic(n)
negative_arithmetic :: forall n. List[2*n + 5] Qubit
negative_arithmetic n =
  let qs = qinitAll @(2*n + 5) in
  for i < n {
    qnot &qs[if (4 - i)/2 <= (i - 3)/2 then ((i - 3)/2 - (4 - i)/2) else 2*n + 5 - (4 - i)/2];
    pauliY &qs[if i >= 5 then ((i - 5) % 3) else 2 - (4 - i) % 3];
    pauliZ &qs[if (4 - i)/3 + (if i >= 4 then ((6 - i)/3 + (i - 2)/3 - (i - 4)/3) else 0) <= (i - 2)/3 then ((i - 2)/3 - (4 - i)/3 - (if i >= 4 then ((6 - i)/3 + (i - 2)/3 - (i - 4)/3) else 0)) else 2*n + 5 - (4 - i)/3];
    sgate &qs[if i <= 0 then 0 else 1 - (i - 1) % 2];
    tgate &qs[i + (2 - i) + (i - 2) + (i - 3) - (i - 4) - 2]
  };
  qs

-- rounding(n), if n >= 1
rounding :: forall n | n >= 1. List[n + 1] Qubit
rounding n =
  let qs = qinitAll @(n + 1) in
  qnot &qs[(n + 2)/3];
  qnot &qs[(n + 1)/2];
  qnot &qs[(3*n)/4];
  qnot &qs[log2(n)];
  qnot &qs[log2(n + 1) - 1];
  qnot &qs[log2(n + 1)];
  qnot &qs[n/2];
  qnot &qs[n % 2];
  qs

-- slices(n)
slices :: forall n. List[2*n + 1] Qubit
slices n =
  let qs = qinitAll @(2*n + 1) in
  for q < (n - 1) - 1 {
    hadamard &qs[q + 1]
  };
  for q < (n + 2)/2 {
    hadamard &qs[2*n - 2*q]
  };
  for q < n + 1 - (n - 2) {
    hadamard &qs[n + q + (n - 2)]
  };
  for q < (3 - n) + 3 - (6 - n) {
    hadamard &qs[5 - q - (6 - n)]
  };
  for q < min(n + 2, 2*n + 1) - n/2 {
    hadamard &qs[q + n/2]
  };
  qs

-- broadcasts(n), if n >= 1
broadcasts :: forall n | n >= 1. (List[2*n + 1] Qubit, List[n] Bit)
broadcasts n =
  let qs = qinitAll @(2*n + 1) in
  let cs = cinitAll @n in
  for i < n {
    cnot &qs[i] &qs[n + i + 1]
  };
  for i < n {
    cz &qs[n] &qs[i]
  };
  for i < n {
    CRZ (&qs[2*n - i], &qs[n])
  };
  for i < n - 1 {
    reset &qs[i + 1]
  };
  for i < n {
    measInto &qs[n + i + 1] &cs[n - i - 1]
  };
  for i < n {
    measInto &qs[n] &cs[i]
  };
  (qs, cs)

-- zips(n)
zips :: forall n. List[n] Qubit
zips n =
  let qs = qinitAll @n in
  for i < n/2 {
    cphase 1 360 &qs[2*i] &qs[2*i + 1]
  };
  for i < (n - 1) {
    swap &qs[i] &qs[i + 1]
  };
  for i < n {
    for j < n - i - 1 {
      RZZ (&qs[i], &qs[i + j + 1])
    }
  };
  for i < n {
    qnot &qs[i];
    pauliZ &qs[i]
  };
  qs

-- comprehensions(n), if n >= 1
comprehensions :: forall n | n >= 1. List[n] Qubit
comprehensions n =
  let qs = qinitAll @n in
  for pair < n {
    for i < pair {
      if (pair + i) % 2 != 0 {
        cnot &qs[pair] &qs[i]
      }
    }
  };
  for i < (n + 1)/2 {
    qnot &qs[2*i]
  };
  pauliY &qs[2*((n + 1)/2) - 2];
  pauliZ &qs[(n + 1)/2 - 1];
  qs

-- lists(n)
lists :: forall n. List[2*n + 1] Qubit
lists n =
  let qs = qinitAll @(2*n + 1) in
  hadamard &qs[2*n];
  for q < 2*n {
    cnot &qs[2*n - 1] &qs[if q + 2 <= 2*n then (if (q + 1) % 2 <= 0 then (2*n - (q + 1)/2 - 1) else n - (q + 1)/2 - 1) else 2*n]
  };
  qs

-- counters(n)
counters :: forall n. List[n*n + 2^n] Qubit
counters n =
  -- Python raises nowhere.
  for i < n {
    require @(if 2^i < n*n + 2^n then 1 else 0)
  };
  let qs = qinitAll @(n*n + 2^n) in
  for i < n {
    for j < i + 1 {
      hadamard &qs[i + j + (i*i - i)/2]
    };
    tgate &qs[2^i];
    if i != 0 {
      cnot &qs[i - 1] &qs[i]
    }
  };
  qnot &qs[if n + (n*n - n)/2 >= 1 then (n + (n*n - n)/2 - 1) else n*n + n + 2^n - 1];
  qs

-- jumps(n)
jumps :: forall n. (List[n] Qubit, List[if n <= 2 then 0 else n] Bit)
jumps n =
  let qs = qinitAll @n in
  let cs = cinitAll @(if n <= 2 then 0 else n) in
  if n != 1 {
    for i < n {
      if i % 3 != 1 {
        for j < i {
          cnot &qs[j] &qs[i]
        }
      }
    };
    if n >= 1 {
      qnot &qs[0];
      qnot &qs[1];
      if n >= 3 {
        qnot &qs[2];
        barrier &qs;
        for i < n {
          measInto &qs[i] &cs[i]
        }
      }
    }
  };
  (qs, cs)

-- whiles(n)
whiles :: forall n. List[n] Qubit
whiles n =
  -- Python raises nowhere.
  for i < log2((n - 1) + 1) {
    require @(if 2^i < n then 1 else 0)
  };
  let qs = qinitAll @n in
  for i < (n - 2)/2 + 1 - (3 - n)/2 {
    cnot &qs[2*i] &qs[2*i + 1]
  };
  for i < log2((n - 1) + 1) {
    cz &qs[0] &qs[2^i]
  };
  if n >= 2 {
    for i < log2(n) {
      hadamard &qs[(n - 1)/(2^i)]
    }
  };
  qs

-- tree(depth)
tree :: forall depth. List[2^depth] Qubit
tree depth =
  -- Python raises nowhere.
  for level < depth {
    for j < 2^level {
      require @(if j < 2^depth then 1 else 0);
      require @(if j + 2^level < 2^depth then 1 else 0)
    }
  };
  let qs = qinitAll @(2^depth) in
  for level < depth {
    for j < 2^level {
      cnot &qs[j] &qs[j + 2^level]
    }
  };
  qs

-- tail_call(n)
tail_call :: forall n. List[n] Qubit
tail_call n =
  let qs = qinitAll @n in
  if n != 0 {
    for i < n {
      hadamard &qs[n - i - 1];
      for qubit < n - i - 1 {
        cphase 1 360 &qs[qubit] &qs[n - i - 1]
      }
    }
  };
  qs

-- ladder(n)
ladder :: forall n. List[n] Qubit
ladder n =
  let qs = qinitAll @n in
  for i < n - 1 {
    cnot &qs[i] &qs[i + 1];
    tgate &qs[i]
  };
  qs

-- nesting(n), if n >= 1
nesting :: forall n | n >= 1. List[2*n] Qubit
nesting n =
  let qs = qinitAll @(2*n) in
  for i < n - 1 {
    cnot &qs[n - i - 1] &qs[n - i - 2];
    tgate &qs[n - i - 1]
  };
  for i < n - 1 {
    cnot &qs[2*n - i - 1] &qs[2*n - i - 2];
    tgate &qs[2*n - i - 1]
  };
  for i < n - 1 {
    tdg &qs[n - i - 2];
    cnot &qs[n - i - 2] &qs[n - i - 1]
  };
  for i < n {
    cnot &qs[if i <= 0 then n else i - 1] &qs[i];
    tgate &qs[if i <= 0 then n else i - 1]
  };
  for k < 2 {
    for i < n - 1 {
      cnot &qs[n + i] &qs[n + i + 1];
      tgate &qs[n + i]
    }
  };
  for i < n {
    for j < n - 1 {
      cnot &qs[j] &qs[j + 1];
      tgate &qs[j]
    };
    qnot &qs[0]
  };
  for i < n - 1 {
    cnot &qs[i + 1] &qs[i + 2];
    tgate &qs[i + 1]
  };
  qnot &qs[1];
  qs

-- black_boxes(n), if n >= 1
black_boxes :: forall n | n >= 1. List[n + 4] Qubit
black_boxes n =
  let qs = qinitAll @(n + 4) in
  let no_qs1 = qinitAll @0 in
  QFTGate &qs[0..n];
  ControlledCircuit ([&qs[n + 1]], &qs[0..n], &no_qs1);
  ControlledCircuit ([&qs[n + 1]], [&qs[0]], [&qs[n]]);
  mcnot &qs[1..n + 1] &qs[n + 1];
  CRZ (&qs[0], &qs[n]);
  toffoli &qs[0] &qs[n] &qs[n + 1];
  for i < n {
    hadamard &qs[i]
  };
  mcnot (&qs[0..n] : &qs[n + 1]) &qs[n];
  mcnot [&qs[0], &qs[1], &qs[2]] &qs[4];
  MCPhase &qs[0..n + 1];
  qs

-- decomposed(n), if n >= 2
decomposed :: forall n | n >= 2. List[n] Qubit
decomposed n =
  let qs = qinitAll @n in
  for i < n - 1 {
    cnot &qs[i] &qs[i + 1];
    phase 1 360 &qs[i]
  };
  cnot &qs[0] &qs[n - 1];
  cnot &qs[n - 1] &qs[0];
  cnot &qs[0] &qs[n - 1];
  barrier &qs;
  phase 1 360 &qs[1];
  cnot &qs[0] &qs[1];
  phase 1 360 &qs[1];
  cnot &qs[0] &qs[1];
  qs

-- library_circuits(n, reps), if n >= 2 and reps >= 1
library_circuits :: forall n. forall reps | n >= 2 and reps >= 1. List[n] Qubit
library_circuits n reps =
  let qs = qinitAll @n in
  for i < n {
    hadamard &qs[n - i - 1];
    for j < n - i - (reps - i) - 1 {
      cphase 1 360 &qs[n - i - 1] &qs[n - i - j - 2]
    };
    barrier &qs
  };
  for i < n/2 {
    swap &qs[i] &qs[n - i - 1]
  };
  for i < n {
    for j < i {
      cphase 1 360 &qs[i] &qs[j]
    };
    hadamard &qs[i]
  };
  for i < reps {
    for j < n {
      hadamard &qs[j]
    };
    for j < n {
      phase 1 360 &qs[j]
    }
  };
  for i < reps {
    for j < n {
      ry 1 360 &qs[j]
    };
    for j < n - 1 {
      cnot &qs[j] &qs[j + 1]
    }
  };
  for i < n {
    ry 1 360 &qs[i]
  };
  for i < reps {
    for j < n {
      hadamard &qs[j]
    };
    for j < n {
      phase 1 360 &qs[j]
    };
    for j < n - 1 {
      cnot &qs[j] &qs[j + 1];
      phase 1 360 &qs[j + 1];
      cnot &qs[j] &qs[j + 1]
    }
  };
  for i < reps {
    for j < n {
      ry 1 360 &qs[j]
    };
    for j < n - 1 {
      cnot &qs[n - j - 2] &qs[n - j - 1]
    }
  };
  for i < n {
    ry 1 360 &qs[i]
  };
  for i < reps {
    for j < n {
      hadamard &qs[j]
    };
    for j < n {
      phase 1 360 &qs[j]
    };
    for j < n - 1 {
      cnot &qs[n - j - 2] &qs[n - j - 1];
      phase 1 360 &qs[n - j - 1];
      cnot &qs[n - j - 2] &qs[n - j - 1]
    }
  };
  for i < reps {
    for j < n {
      ry 1 360 &qs[j]
    };
    for j < n {
      for k < n - j - 1 {
        cnot &qs[j] &qs[j + k + 1]
      }
    }
  };
  for i < n {
    ry 1 360 &qs[i]
  };
  for i < reps {
    for j < n {
      hadamard &qs[j]
    };
    for j < n {
      phase 1 360 &qs[j]
    };
    for j < n {
      for k < n - j - 1 {
        cnot &qs[j] &qs[j + k + 1];
        phase 1 360 &qs[j + k + 1];
        cnot &qs[j] &qs[j + k + 1]
      }
    }
  };
  for i < reps {
    for j < n {
      ry 1 360 &qs[j]
    };
    if n >= 3 {
      cnot &qs[n - 1] &qs[0]
    };
    for j < n - 1 {
      cnot &qs[j] &qs[j + 1]
    }
  };
  for i < n {
    ry 1 360 &qs[i]
  };
  for i < reps {
    for j < n {
      hadamard &qs[j]
    };
    for j < n {
      phase 1 360 &qs[j]
    };
    if n >= 3 {
      cnot &qs[n - 1] &qs[0];
      phase 1 360 &qs[0];
      cnot &qs[n - 1] &qs[0]
    };
    for j < n - 1 {
      cnot &qs[j] &qs[j + 1];
      phase 1 360 &qs[j + 1];
      cnot &qs[j] &qs[j + 1]
    }
  };
  for i < reps {
    for j < n {
      ry 1 360 &qs[j]
    };
    for j < n/2 {
      cnot &qs[2*j] &qs[2*j + 1]
    };
    for j < (n - 1)/2 {
      cnot &qs[2*j + 1] &qs[2*j + 2]
    }
  };
  for i < n {
    ry 1 360 &qs[i]
  };
  for i < reps {
    for j < n {
      hadamard &qs[j]
    };
    for j < n {
      phase 1 360 &qs[j]
    };
    for j < n/2 {
      cnot &qs[2*j] &qs[2*j + 1];
      phase 1 360 &qs[2*j + 1];
      cnot &qs[2*j] &qs[2*j + 1]
    };
    for j < (n - 1)/2 {
      cnot &qs[2*j + 1] &qs[2*j + 2];
      phase 1 360 &qs[2*j + 2];
      cnot &qs[2*j + 1] &qs[2*j + 2]
    }
  };
  for i < reps {
    for j < n {
      ry 1 360 &qs[j]
    };
    for j < n {
      RZ &qs[j]
    };
    barrier &qs;
    for j < n - 1 {
      cnot &qs[n - j - 2] &qs[n - j - 1]
    };
    barrier &qs
  };
  for i < n {
    ry 1 360 &qs[i]
  };
  for i < n {
    RZ &qs[i]
  };
  qs

-- conditioned(n)
conditioned :: forall n. (List[n] Qubit, List[2] Bit)
conditioned n =
  let qs = qinitAll @n in
  let cs = cinitAll @2 in
  for i < n {
    measInto &qs[i] &cs[i % 2];
    when PauliX (&cs[0], &qs[i]);
    when RZ (&cs[0], &qs[i]);
    when (when (MakePhase 1 360)) (&cs[0], (&cs[1], &qs[i]))
  };
  (qs, cs)

-- conditioned_blocks_loosely(n), if n >= 1
conditioned_blocks_loosely :: forall n | n >= 1. (List[n] Qubit, List[n] Bit)
conditioned_blocks_loosely n =
  let qs = qinitAll @n in
  let cs = cinitAll @n in
  for i < n {
    measInto &qs[i] &cs[i]
  };
  barrier &qs;
  for i < n {
    for j < n {
      when MakeBarrier (&cs[j], [&qs[i]])
    };
    hadamard &qs[i];
    for j < n {
      when MakeBarrier (&cs[j], [&qs[i]])
    }
  };
  barrier &qs;
  barrier &qs;
  for k < n {
    when MakeBarrier (&cs[k], [&qs[0]])
  };
  qnot &qs[0];
  for k < n {
    when MakeBarrier (&cs[k], [&qs[0]])
  };
  for k < n {
    when MakeBarrier (&cs[k], [&qs[n - 1]])
  };
  qnot &qs[n - 1];
  for k < n {
    when MakeBarrier (&cs[k], [&qs[n - 1]])
  };
  barrier &qs;
  (qs, cs)

-- decorated(n), with layers=LAYERS, if n >= 3
decorated :: forall n | n >= 3. List[n] Qubit
decorated n =
  let qs = qinitAll @n in
  for i < 3 {
    for qubit < n {
      ry 1 360 &qs[qubit]
    }
  };
  cnot &qs[0] &qs[1];
  cnot &qs[1] &qs[2];
  qnot &qs[0];
  qs

-- two_shapes(n)
two_shapes :: forall n. (List[if n % 2 != 0 then n else n + 2] Qubit, List[if n % 2 != 0 then 1 else 0] Bit)
two_shapes n =
  let qs = qinitAll @(if n % 2 != 0 then n else n + 2) in
  let cs = cinitAll @(if n % 2 != 0 then 1 else 0) in
  if n % 2 != 0 {
    measInto &qs[0] &cs[0];
    hadamard &qs[n - 1]
  } else {
    hadamard &qs[n + 1]
  };
  (qs, cs)

-- related(n, k), if k <= n
related :: forall n. forall k | k <= n. List[n] Qubit
related n k =
  let qs = qinitAll @n in
  for i < k {
    qnot &qs[i]
  };
  qs

-- random_edges_loosely(n)
random_edges_loosely :: forall n. List[n] Qubit
random_edges_loosely n =
  let data = 1 in  -- unknown, so the worse branch counts
  let qs = qinitAll @n in
  for i < n {
    for j < i {
      if data == 1 {
        cz &qs[i] &qs[j]
      }
    }
  };
  qs

-- hidden_bits_loosely(n)
hidden_bits_loosely :: forall n. List[n + 1] Qubit
hidden_bits_loosely n =
  let data = 1 in  -- unknown, so the worse branch counts
  let qs = qinitAll @(n + 1) in
  for i < n {
    if data == 1 {
      if data == 1 {
        cnot &qs[i] &qs[n]
      }
    }
  };
  qs

-- early_stop_loosely(n)
early_stop_loosely :: forall n. List[n] Qubit
early_stop_loosely n =
  let data = 1 in  -- unknown, so the worse branch counts
  let qs = qinitAll @n in
  for i < n {
    if data == 1 {
      hadamard &qs[i];
      if data == 1 {
      } else {
        tgate &qs[i]
      }
    }
  };
  qs

-- strided_barrier_loosely(n)
strided_barrier_loosely :: forall n. List[n + 1] Qubit
strided_barrier_loosely n =
  let qs = qinitAll @(n + 1) in
  hadamard &qs[0];
  barrier &qs;
  hadamard &qs[n];
  qs

-- after_a_loop(n)
after_a_loop :: forall n. List[n] Qubit
after_a_loop n =
  let qs = qinitAll @n in
  for i < n {
    hadamard &qs[i]
  };
  for j < n - (if n >= 1 then (n % n) else 0) {
    qnot &qs[j + n % n]
  };
  qs

-- taking_over_bits(n), if n >= 1
taking_over_bits :: forall n | n >= 1. (List[n] Qubit, List[n] Bit)
taking_over_bits n =
  let qs = qinitAll @n in
  let cs = cinitAll @n in
  QFT &qs;
  hadamard &qs[0];
  for i < n {
    measInto &qs[i] &cs[i]
  };
  (qs, cs)

-- some_registers(n), if n >= 1
some_registers :: forall n | n >= 1. List[2*n - 1] Qubit
some_registers n =
  let qs = qinitAll @(2*n - 1) in
  for i < n {
    hadamard &qs[i]
  };
  if n >= 2 {
    for i < n - 1 {
      hadamard &qs[n + i]
    }
  };
  qs

-- measuring_block_loosely(n)
measuring_block_loosely :: forall n. (List[3] Qubit, List[3] Bit)
measuring_block_loosely n =
  let qs = qinitAll @3 in
  let cs = cinitAll @3 in
  for i < n {
    measInto &qs[2] &cs[2]
  };
  when MakeBarrier (&cs[1], [&qs[0], &qs[1]]);
  when MakeBarrier (&cs[2], [&qs[0], &qs[1]]);
  when MakeBarrier (&cs[1], [&qs[0], &qs[1]]);
  when MakeBarrier (&cs[2], [&qs[0], &qs[1]]);
  when MeasInto (&cs[0], (&qs[0], &cs[1]));
  when MeasInto (&cs[0], (&qs[1], &cs[2]));
  when MakeBarrier (&cs[1], [&qs[0], &qs[1]]);
  when MakeBarrier (&cs[2], [&qs[0], &qs[1]]);
  when MakeBarrier (&cs[1], [&qs[0], &qs[1]]);
  when MakeBarrier (&cs[2], [&qs[0], &qs[1]]);
  for i < n {
    measInto &qs[2] &cs[1]
  };
  (qs, cs)

-- maybe_no_control_loosely(n), if n >= 1
maybe_no_control_loosely :: forall n | n >= 1. List[n + 1] Qubit
maybe_no_control_loosely n =
  let qs = qinitAll @(n + 1) in
  let no_qs1 = qinitAll @0 in
  let no_qs2 = qinitAll @0 in
  if n >= 2 {
    ControlledCircuit (&qs[0..n + 1], &no_qs1, &no_qs2)
  } else {
    cnot &qs[0] &qs[1];
    tgate &qs[0]
  };
  qs

-- chosen_qubits_loosely(n), if n >= 2
chosen_qubits_loosely :: forall n | n >= 2. List[n] Qubit
chosen_qubits_loosely n =
  let qs = qinitAll @n in
  for i < n {
    for k < n/2 {
      barrier &qs;
      cnot &qs[0] &qs[1];
      tgate &qs[0];
      barrier &qs
    }
  };
  barrier &qs;
  cnot &qs[0] &qs[1];
  barrier &qs;
  barrier &qs;
  hadamard &qs[0];
  barrier &qs;
  barrier &qs;
  for i < n - 1 {
    cnot &qs[i] &qs[i + 1];
    tgate &qs[i]
  };
  barrier &qs;
  qs

-- more_library_circuits(n), if n >= 2
more_library_circuits :: forall n | n >= 2. List[2*n + 2] Qubit
more_library_circuits n =
  let qs = qinitAll @(2*n + 2) in
  MAJ (&qs[1], &qs[n + 1], &qs[0]);
  for i < n - 1 {
    MAJ (&qs[i + 2], &qs[n + i + 2], &qs[i + 1])
  };
  cnot &qs[n] &qs[2*n + 1];
  for i < n - 1 {
    UMA (&qs[n - i], &qs[2*n - i], &qs[n - i - 1])
  };
  UMA (&qs[1], &qs[n + 1], &qs[0]);
  MAJ (&qs[0], &qs[n], &qs[2*n + 1]);
  for i < n - 1 {
    MAJ (&qs[i + 1], &qs[n + i + 1], &qs[i])
  };
  cnot &qs[n - 1] &qs[2*n];
  for i < n - 1 {
    UMA (&qs[n - i - 1], &qs[2*n - i - 1], &qs[n - i - 2])
  };
  UMA (&qs[0], &qs[n], &qs[2*n + 1]);
  MAJ (&qs[0], &qs[n], &qs[2*n]);
  for i < n - 1 {
    MAJ (&qs[i + 1], &qs[n + i + 1], &qs[i])
  };
  for i < n - 1 {
    UMA (&qs[n - i - 1], &qs[2*n - i - 1], &qs[n - i - 2])
  };
  UMA (&qs[0], &qs[n], &qs[2*n]);
  for i < 2 {
    for j < n {
      rx 1 360 &qs[j]
    };
    for j < n {
      hadamard &qs[j]
    };
    for j < n {
      for k < n - j - 1 {
        cz &qs[j] &qs[j + k + 1]
      }
    };
    for j < n {
      for k < n - j - 1 {
        RZZ (&qs[j], &qs[j + k + 1])
      }
    }
  };
  for i < n {
    rx 1 360 &qs[i]
  };
  for i < n {
    hadamard &qs[i]
  };
  for i < 3 {
    for j < n {
      ry 1 360 &qs[j]
    };
    barrier &qs[0..n];
    if n >= 3 {
      cnot &qs[n - 1] &qs[0]
    };
    for j < n - 1 {
      cnot &qs[j] &qs[j + 1]
    };
    barrier &qs[0..n]
  };
  for i < n {
    ry 1 360 &qs[i]
  };
  for i < 3 {
    for j < n {
      RZ &qs[j]
    };
    for j < n - 1 {
      cnot &qs[n - j - 2] &qs[n - j - 1]
    }
  };
  qs

-- chosen_gates_loosely(n)
chosen_gates_loosely :: forall n. List[n] Qubit
chosen_gates_loosely n =
  let data = 1 in  -- unknown, so the worse branch counts
  let qs = qinitAll @n in
  for i < n {
    if data == 1 {
      qnot &qs[i]
    } else {
      tgate &qs[i]
    };
    if data == 1 {
      qnot &qs[i]
    } else {
      if data == 1 {
      } else {
        hadamard &qs[i]
      }
    }
  };
  qs
