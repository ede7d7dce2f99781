"""The report on a book's day."""
