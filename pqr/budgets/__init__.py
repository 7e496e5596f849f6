"""Questions about a proved bound: the largest size within a budget, and its curve."""
