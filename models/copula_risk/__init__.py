"""Copula-GARCH market risk.

>>> import copula_risk
>>> prices = copula_risk.sample_prices()  # or your own DataFrame, or a file's path
>>> copula_risk.value_at_risk(prices, values={"USD": 600_000, "GBP": 400_000})
>>> copula_risk.run_backtest(prices, weights={"USD": 0.6, "GBP": 0.4}).figure()

The names in `__all__` are kept from release to release. The submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from copula_risk.errors import InputError
    from copula_risk.library.data import MarketData, read_history, sample_prices
    from copula_risk.library.functions import run_backtest, value_at_risk
    from copula_risk.library.results import BacktestResult, RiskResult

__all__ = [
    "BacktestResult",
    "InputError",
    "MarketData",
    "RiskResult",
    "read_history",
    "run_backtest",
    "sample_prices",
    "value_at_risk",
]

# Each is imported on first use, so that importing a submodule loads nothing else.
_HOMES = ("errors", "library.data", "library.results", "library.functions")


def __getattr__(name: str) -> object:
    for home in _HOMES if name in __all__ else ():
        if found := vars(import_module(f"{__name__}.{home}")).get(name):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
