"""Aligned series, returns and curves, and readers for users' files."""
