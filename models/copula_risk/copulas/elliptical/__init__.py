"""Copulas with a correlation matrix."""
