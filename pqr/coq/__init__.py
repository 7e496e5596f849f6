"""Writes a certificate as files that Coq checks. Nothing here is trusted, and nothing asks a solver."""
