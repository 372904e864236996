"""cdscalc against QuantLib on the same seeded inputs: python -m tests.benchmarks"""
