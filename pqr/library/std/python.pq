-- What translations of Python use. `replay --source` compares it, so it never changes once released.

-- `require @(if C then 1 else 0)` checks only where C holds.
require :: forall holds | holds == 1. ()
require holds = ()
