"""Mean, volatility and innovation models of one series."""
