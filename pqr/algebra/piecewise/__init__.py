"""Indices that are affine by cases, as depths by position are: guesses, made by trying sample sizes.

A guess can be wrong where no sample fell, so whoever uses one must have it proved.
"""
