"""The empirical copula on common factors and own risk, whose cost is linear in the number of series."""
