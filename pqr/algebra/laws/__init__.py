"""The search for the laws of products and powers that make a goal's linear script `unsat`.

A solver's model gives each monomial and each power a value of its own. Laws that the model breaks
are added, until there is no model. Those in the unsat core are kept. Any choice is sound.
"""
