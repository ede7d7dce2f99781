"""Reading a table of positions."""
