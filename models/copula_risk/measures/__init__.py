"""Profit and loss to VaR, ES, their errors, contributions and limits."""
