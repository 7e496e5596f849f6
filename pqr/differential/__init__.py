"""Differential testing of solvers: queries, judging the answers, and shrinking what is found."""
