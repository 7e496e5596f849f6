"""Replay of certificates against their programs, and what is said about it."""
