"""Fitted models: the copula-GARCH model and its rivals, each a source of scenarios."""
