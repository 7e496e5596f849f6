"""Qiskit functions as `.pq` definitions. The Python is read, and never run.

A function is followed once, with its sizes left as variables. Replay translates it again, so no
solver and no clock has a say here, and what a released version translates must keep its text.
"""
