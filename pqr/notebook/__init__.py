"""The `%%pqr` cell of IPython and Jupyter."""
