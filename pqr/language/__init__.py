"""From text to the core program, and the check that a theorem is about it.

That a theorem is about the user's program rests on this package, never on a derivation.
"""
