-- Superdense coding (Bennett and Wiesner, 1992): two bits travel on one half of a Bell pair.
import std.lists

send :: (Bit, Bit) -o[width: 4, gatecount: 8, depth: 7] (Bit, Bit)
send (z, x) =
  let (sent, kept) = cnot (hadamard (force qinit0)) (force qinit0) in
  ccnot &x &sent; ccz &z &sent;
  cdiscard x; cdiscard z;
  cnot &sent &kept;
  (meas (hadamard sent), meas kept)

sendAll :: forall n. List[n] (Bit, Bit) -o[width: 2*n+2, gatecount: 8*n, depth: 7] List[n] (Bit, Bit)
sendAll n messages = map send messages
