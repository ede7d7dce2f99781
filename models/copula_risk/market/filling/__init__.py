"""Completing the daily changes that a history lacks."""
