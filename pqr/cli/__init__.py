"""The `pqr` command."""
