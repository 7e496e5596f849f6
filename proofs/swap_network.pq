-- The swap network of Kivlichan, McClean, Wiebe, Gidney, Aspuru-Guzik, Chan and Babbush (2018): layers
-- of swaps on a line, from the even places and the odd ones in turn. Every two qubits meet in just one
-- swap, where they can interact, and their order ends up reversed.

swapNetwork :: forall n. List[n] Qubit -o[width: n, gates(Swap): n*(n-1)/2, depth: n] List[n] Qubit
swapNetwork n qs =
  for t < n {
    for i < (n - t%2)/2 { swap &qs[2*i + t%2] &qs[2*i + t%2 + 1] }
  };
  qs
