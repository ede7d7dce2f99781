"""The markets and books on which models are calibrated."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from benchmarks.harness import history_of, shared_file, shared_frame
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History


@dataclass(frozen=True)
class Market:
    history: History
    books: Mapping[str, dict]


def us_stocks(returns: int = 5000, through: str | None = None) -> Market:
    prices = shared_frame("us_20_stocks_1990_2022.csv").loc[:through].iloc[-returns - 1 :]
    books = json.loads(shared_file("calibration_books.json").read_text())
    return Market(history_of(prices), {name: _weighted(weights) for name, weights in books.items()})


def currencies() -> Market:
    names = ["USD", "JPY", "GBP", "CHF", "CAD", "AUD", "SEK", "NOK"]
    books = {
        "long all": dict.fromkeys(names, 1 / 8),
        "short all": dict.fromkeys(names, -1 / 8),
        "dollar": {"USD": 1},
        "short sterling": {"GBP": -1},
        "carry": {"AUD": 0.25, "NOK": 0.25, "JPY": -0.25, "CHF": -0.25},
        "two crowns": {"NOK": 0.5, "SEK": -0.5},
        "two dollars": {"CAD": 0.5, "USD": -0.5},
        "havens": {"JPY": 0.5, "CHF": 0.5},
    }
    history = history_of(1 / shared_frame("ecb_fx_reference.csv")[names])
    return Market(history, {name: _weighted(weights) for name, weights in books.items()})


def treasury_curve() -> Market:
    pillars = {"3M": 0.25, "1Y": 1, "2Y": 2, "5Y": 5, "10Y": 10}
    curve = CurveSpec(quote="par", compounding="semiannual", pillars=pillars)
    return _rates(shared_frame("us_treasury_par_1990_2023.csv"), curve, coupon=0.04)


def euro_curve() -> Market:
    pillars = {"3M": 0.25, "1Y": 1, "5Y": 5, "10Y": 10, "30Y": 30}
    curve = CurveSpec(quote="zero", compounding="continuous", pillars=pillars)
    return _rates(shared_frame("ecb_aaa_spot_2004_2025.csv"), curve, coupon=0.02)


def _long_short_and_hedged(prices: pd.DataFrame) -> Market:
    first, second, *_ = names = list(prices)
    books = {
        "long": dict.fromkeys(names, 1 / len(names)),
        "short": dict.fromkeys(names, -1 / len(names)),
        "hedged": {first: 0.5, second: -0.5},
        "hedged the other way": {first: -0.5, second: 0.5},
    }
    return Market(history_of(prices), {name: _weighted(weights) for name, weights in books.items()})


def _rates(yields: pd.DataFrame, curve: CurveSpec, coupon: float) -> Market:
    def swap(years: int, side: str, notional: float = 1) -> dict:
        return {"type": "swap", "maturity": years, "fixed_rate": coupon, "side": side, "notional": notional}

    books = {
        "two-year payer": [swap(2, "payer")],
        "five-year receiver": [swap(5, "receiver")],
        "ten-year payer": [swap(10, "payer")],
        "steepener": [swap(2, "receiver", 4.5), swap(10, "payer")],
        "ten-year bond": [
            {"type": "fixed_coupon_bond", "maturity": 10, "coupon": coupon, "frequency": 2, "notional": 1}
        ],
        "short seven-year zero": [{"type": "zero_coupon_bond", "maturity": 7, "notional": -1}],
    }
    history = history_of(yields[curve.series], kind="rates", unit="percent", curves={"curve": curve})
    portfolios = {
        name: {"positions": [each | {"curve": "curve"} for each in held]} for name, held in books.items()
    }
    return Market(history, portfolios)


def _weighted(weights: Mapping[str, float]) -> dict:
    return {"positions": [{"asset": asset, "weight": weight} for asset, weight in weights.items()]}


MARKETS: Mapping[str, Callable[[], Market]] = {
    "US stocks": us_stocks,
    "Currencies": currencies,
    "Treasury swaps and bonds": treasury_curve,
    "Euro swaps and bonds": euro_curve,
    "Nasdaq and S&P 500": lambda: _long_short_and_hedged(shared_frame("nasdaq_sp500_1992_2003.csv")),
    "Mark and pound": lambda: _long_short_and_hedged(1 / shared_frame("dem_gbp_usd_1979_1994.csv")),
    "German stocks": lambda: _long_short_and_hedged(shared_frame("vow_tka_mrk_1996_2007.csv")),
}
