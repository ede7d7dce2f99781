"""Stored books: their records, their copies in memory, and the decisions made on them."""
