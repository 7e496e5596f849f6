-- A condition that is the same at each step does not keep a sum from its closed form.
powers :: forall t. forall m. Qubit -o[tcount: if m > 0 then 2^t - 1 else 0] Qubit
powers t m q = for j < t { for k < 2^j { if m > 0 { tgate &q } } }; q
