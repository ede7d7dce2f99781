"""Models of the conditional mean."""
