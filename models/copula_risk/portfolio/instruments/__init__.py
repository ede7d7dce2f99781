"""The types of position: what a caller states, and the pricers that it comes to."""
