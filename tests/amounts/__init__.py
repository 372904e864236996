"""Amounts of money through the Python functions, each against a value from outside cdscalc."""
