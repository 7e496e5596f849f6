-- Its certificate holds how metrics, declared gates, `when` and `inverse` are spelt. Neither file ever changes.
import std.metrics

gate Query :: forall n | n >= 1. (List[n] Qubit, Qubit)
metric time = 3*Query + CNot + 5*QDiscard

spread :: forall n. (List[n] Qubit, Qubit) -o (List[n] Qubit, Qubit)
spread n (qs, a) = for i < n { cnot &a &qs[i] }; (qs, a)

undo :: Circ(Qubit, Qubit) -o Qubit -o Qubit
undo c q = inverse c q

main :: forall n | n >= 1. (Bit, List[n] Qubit) -o[depth(time): 2*n + 8, t7: 2] (Bit, List[n] Qubit)
main n (m, qs) =
  let a = force qinit0 in
  spread (&qs, &a);
  when Query (&m, (&qs, &a));
  inverse spread (&qs, &a);
  undo (box tgate) &a;
  inverse (when Tdg) (&m, &a);
  when (MakeRGate @2) (&m, &a);
  qdiscard a;
  (m, qs)
