"""Tests, scores and verdicts for a series of VaR and ES forecasts."""
