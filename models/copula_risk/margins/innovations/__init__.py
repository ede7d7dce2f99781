"""Distributions of the standardised shocks: one file for each, and one registry."""
