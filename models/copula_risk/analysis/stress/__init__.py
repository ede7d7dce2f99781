"""What a portfolio would lose in markets that the caller describes."""
