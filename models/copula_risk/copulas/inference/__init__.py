"""Fitting, choosing and testing copulas."""
