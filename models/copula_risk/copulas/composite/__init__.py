"""Copulas that are built from other copulas."""
