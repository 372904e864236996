"""Moody's tables for the binomial expansion."""

# A rating's factor is its ten-year default rate in basis points. Ratings are as S&P writes them.
RATING_FACTORS = {
    "AAA": 1,
    "AA+": 10,
    "AA": 20,
    "AA-": 40,
    "A+": 70,
    "A": 120,
    "A-": 180,
    "BBB+": 260,
    "BBB": 360,
    "BBB-": 610,
    "BB+": 940,
    "BB": 1_350,
    "BB-": 1_766,
    "B+": 2_220,
    "B": 2_720,
    "B-": 3_490,
    "CCC+": 4_770,
    "CCC": 6_500,
    "CCC-": 8_070,
    "CC": 10_000,
    "C": 10_000,
}
RATING_FACTOR_YEARS = 10
CERTAIN_DEFAULT_FACTOR = 10_000

# The diversity score of an industry, by how many names of average size it has. It is linear
# between these points, and flat after the last.
DIVERSITY_SCORES = {0: 0, 1: 1, 3: 2, 6: 3, 10: 4, 20: 5}
