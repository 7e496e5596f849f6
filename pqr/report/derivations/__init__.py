"""Derivations to read: as a tree, a page, LaTeX or a graph."""
