"""Derivations, scripts and core programs, as text to read."""
