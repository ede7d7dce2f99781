"""Yield curves: how they are quoted, and the forward rates that become risk factors."""
