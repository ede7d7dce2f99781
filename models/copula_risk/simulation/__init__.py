"""The compiled core: random draws to risk-factor scenarios."""
