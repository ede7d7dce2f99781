"""Copulas that are defined by a generator."""
