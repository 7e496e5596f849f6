"""From text to desugared definitions, and the check that a derivation is about them.

That a theorem is about the user's program rests on this package, never on the elaborator.
"""
