"""Proving a program: derive it, choose facts, and have the trusted code judge the result."""
