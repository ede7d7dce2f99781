"""How a portfolio's value responds to today's market."""
