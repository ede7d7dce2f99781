"""Fitted models: the copula-GARCH model and the benchmark methods, each a source of scenarios."""
