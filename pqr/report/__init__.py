"""The outcome of one file, as text and as JSON."""
