"""Copula-GARCH market risk.

>>> import copula_risk as cr
>>> prices = cr.sample_prices()  # or your own DataFrame, or a file's path
>>> cr.value_at_risk(prices, values={"USD": 600_000, "GBP": 400_000})
>>> model = cr.fit(prices[["USD", "GBP"]])
>>> model.value_at_risk(weights=[0.6, 0.4])
>>> cr.run_backtest(prices, weights={"USD": 0.6, "GBP": 0.4}).figure()

The names in `__all__` are kept from release to release. The submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from copula_risk.errors import ClientError, InputError
    from copula_risk.library.analyses import (
        AllocationResult,
        CopulaRanking,
        LimitCheckResult,
        SensitivityResult,
        StressResult,
    )
    from copula_risk.library.client import Book, Client
    from copula_risk.library.connection import Job
    from copula_risk.library.data import MarketData, read_history, sample_prices
    from copula_risk.library.functions import (
        allocate,
        check_limits,
        compare_copulas,
        fit,
        pnl,
        run_backtest,
        sensitivities,
        simulate,
        stress_test,
        value_at_risk,
    )
    from copula_risk.library.model import Model, load_model
    from copula_risk.library.results import BacktestResult, RiskResult

    __version__: str

__all__ = [
    "AllocationResult",
    "BacktestResult",
    "Book",
    "Client",
    "ClientError",
    "CopulaRanking",
    "InputError",
    "Job",
    "LimitCheckResult",
    "MarketData",
    "Model",
    "RiskResult",
    "SensitivityResult",
    "StressResult",
    "allocate",
    "check_limits",
    "compare_copulas",
    "fit",
    "load_model",
    "pnl",
    "read_history",
    "run_backtest",
    "sample_prices",
    "sensitivities",
    "simulate",
    "stress_test",
    "value_at_risk",
]

# Each is imported on first use, so that importing a submodule loads nothing else.
_HOMES = (
    "errors",
    *(f"library.{name}" for name in ("data", "functions", "results", "analyses", "model", "client")),
)


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("copula-risk")
    for home in _HOMES if name in __all__ else ():
        if found := vars(import_module(f"{__name__}.{home}")).get(name):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
