"""Every command but `replay`, which is in `cli` with the other trusted code."""
