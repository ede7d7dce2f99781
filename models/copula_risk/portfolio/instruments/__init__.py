"""The types of position: what a caller states, and the holdings that it comes to."""
