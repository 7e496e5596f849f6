"""What a person or a program reads: diagnostics, results and derivations."""
