"""Seeded simulated tests, for the example, the tests and the benchmarks.

Nothing here imports the reduction: a simulated truth must not share its formulas.
"""
