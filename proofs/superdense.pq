-- Superdense coding (Bennett and Wiesner, 1992): two bits travel on one half of a Bell pair.

send :: (Bit, Bit) -o[width: 4, gatecount: 8, depth: 7] (Bit, Bit)
send (z, x) =
  let (sent, kept) = cnot (hadamard (force qinit0)) (force qinit0) in
  let (x, sent) = ccnot x sent in
  let (z, sent) = ccz z sent in
  let _ = cdiscard x in
  let _ = cdiscard z in
  let (sent, kept) = cnot sent kept in
  (meas (hadamard sent), meas kept)

sendAll :: forall n. List[n] (Bit, Bit) -o[width: 2*n+2, gatecount: 8*n, depth: 7] List[n] (Bit, Bit)
sendAll n messages =
  let backwards = fold(forall s. \(out, m) :: (List[s] (Bit, Bit), (Bit, Bit)). out : m, [], messages) in
  fold(forall s. \(out, m) :: (List[s] (Bit, Bit), (Bit, Bit)). out : send m, [], backwards)
