"""The second opinion: the paper's big-step semantics, and measurements of what it builds.

It shares the core program and the kernel's syntax classes: its arithmetic and its gates are its own.
"""
