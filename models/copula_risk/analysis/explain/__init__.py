"""Where a portfolio's VaR and ES come from."""
