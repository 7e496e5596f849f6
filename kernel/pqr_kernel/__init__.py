"""The trusted kernel of pqr: Proto-Quipper-R's typing rules, and their obligations in SMT-LIB.

Read it in the paper's order: `indices`, `types`, `terms`; `gates`, `circuits`; `contexts`,
`metrics`, `rules`, `subtyping`. Then `extensions`, `theorems`, `facts` and `obligations`, which
are ours.
"""
