"""Independence, the Fréchet bounds and Plackett's copula."""
