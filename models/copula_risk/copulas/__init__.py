"""Dependence between series: one file a family, one registry."""
