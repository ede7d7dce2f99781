"""From a curve's forward rates back to its yields."""

from copula_risk.market.curves.quotes import quoted_yields

__all__ = ["quoted_yields"]
