"""The second opinion: the paper's big-step semantics, and measurements of what it builds.

It shares the kernel's syntax classes and nothing else: its arithmetic and its gates are its own.
"""
