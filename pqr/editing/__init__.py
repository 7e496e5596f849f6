"""The language server. One process speaks to the editor, and another checks, so neither waits."""
