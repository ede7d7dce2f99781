"""Estimating a margin by maximum likelihood."""
