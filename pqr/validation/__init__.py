"""`validate`: Python functions are run, and their circuits set beside the translation's."""
