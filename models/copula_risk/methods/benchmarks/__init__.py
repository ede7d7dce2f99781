"""The methods that the copula-GARCH model is measured against."""
