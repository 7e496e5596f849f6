"""Generated programs, on which the evaluator and the paper's theorems test the checker."""
