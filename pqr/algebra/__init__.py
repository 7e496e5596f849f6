"""Indices outside the kernel: values, closed forms and the choice of facts. Nothing here is trusted."""
