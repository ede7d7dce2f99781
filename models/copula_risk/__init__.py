"""Copula-GARCH market risk."""
