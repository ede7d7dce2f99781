"""Instruments: scenarios to profit and loss."""
