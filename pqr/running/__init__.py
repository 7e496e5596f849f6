"""Building a definition's circuit, and setting its measurements beside its bounds."""
