"""The distribution of some series, given the others."""
