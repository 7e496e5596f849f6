"""The `pqr` command: its grammar, its entry point, and `replay`."""
