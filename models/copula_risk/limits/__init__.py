"""Books with limits, and the decision on a trade."""
