-- Bernstein and Vazirani's algorithm (1993): one query reads a hidden string. The circuit is that
-- of Deutsch and Jozsa.
import deutsch_jozsa

-- Adds the inner product of the register and the secret's bits to y. A bit picks its gate through
-- the angle: half a turn is a controlled Z, and no turn is nothing.
innerProduct :: forall n. Nat -o (List[n] Qubit, Qubit)
  -o[width: n+1, gatecount: n+2] (List[n] Qubit, Qubit)
innerProduct n secret (xs, y) =
  hadamard &y;
  for i < n { cphase (secret / nat @(2^i) % 2) 2 &xs[i] &y };
  (xs, hadamard y)

bernsteinVazirani :: forall n. forall[width: n+1, gatecount: 4*n + 3] secret. List[n] Bit
bernsteinVazirani n secret = deutschJozsa @n @(n+1) @(n+2) (lift (innerProduct @n (nat @secret)))
