"""The copula of the observed days."""
