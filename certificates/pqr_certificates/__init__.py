"""Trusted for replay: the certificate format, the solvers, and the verdicts."""
