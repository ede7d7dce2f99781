"""Cross-currency swaps, overnight swaps and FX forwards, backtested on euro and dollar discount factors."""

import numpy as np

from benchmarks.harness import history_of, markdown_table, shared_frame
from benchmarks.validation_page import PAGE, chart, draw_backtest, write_section
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.report import ComparedBacktest, Level
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.portfolio.conventions.tenors import tenor_years

LEVELS = (0.95, 0.99)
WINDOW = 250
PATHS = 4096
SIGNIFICANCE = 0.05
MODELS = {
    "Default": {"window": WINDOW},
    "Filtered historical": {"method": "filtered_historical", "window": WINDOW},
    "Historical": {"method": "historical", "window": WINDOW},
}
IN_EUROS = {"currency": "EUR", "exchange_rates": [{"series": "USDEUR", "base": "USD", "quote": "EUR"}]}
_ROLLED = {"roll": "modified_following"}
_BOTH_MARKETS = _ROLLED | {"calendar": "TARGET+UnitedStates"}
_OVERNIGHT = _ROLLED | {"type": "swap", "floating": "compounded", "frequency": 1, "day_count": "act/360"}
_EONIA = _OVERNIGHT | {"currency": "EUR", "curve": "EONIA", "calendar": "TARGET", "payment_days": 1}
_FED_FUNDS = _OVERNIGHT | {"currency": "USD", "curve": "FEDFUNDS", "discount_curve": "USD_DISCOUNT"}
_FED_FUNDS |= {"calendar": "UnitedStates/FederalReserve", "payment_days": 2}
_EUROS = {"currency": "EUR", "curve": "EURIBOR3M", "discount_curve": "EONIA", "day_count": "act/360"}
_DOLLARS = {"currency": "USD", "curve": "LIBOR3M", "discount_curve": "USD_DISCOUNT", "day_count": "act/360"}
_FLOATING = {"fixing_days": 2}


def market_history() -> History:
    frame = shared_frame("eur_usd_discount_factors_2016_2019.csv")
    pillars: dict[str, dict[str, float]] = {}
    for name in frame.columns.drop("USDEUR"):
        curve, tenor = name.split()
        pillars.setdefault(curve, {})[name] = tenor_years(tenor)
    curves = {curve: CurveSpec(quote="discount", pillars=own) for curve, own in pillars.items()}
    return history_of(frame, curves=curves)


def _swap(terms: dict, side: str, millions: float, rate: float, start: str, tenor: str) -> dict:
    return terms | {
        "side": side,
        "notional": 1e6 * millions,
        "fixed_rate": rate,
        "start": start,
        "maturity": tenor,
    }


def _forward(euro_millions: float, dollars_a_euro: float, maturity: str) -> dict:
    """Euros are bought if positive."""
    return _BOTH_MARKETS | {
        "type": "fx_forward",
        "quantity": euro_millions,
        "maturity": maturity,
        "buy": {"currency": "EUR", "amount": 1e6, "curve": "EONIA"},
        "sell": {"currency": "USD", "amount": 1e6 * dollars_a_euro, "curve": "USD_DISCOUNT"},
    }


def _cross_currency(euro_millions: float, euros: dict, dollars: dict, start: str, tenor: str) -> dict:
    return _BOTH_MARKETS | {
        "type": "cross_currency_swap",
        "quantity": euro_millions,
        "start": start,
        "maturity": tenor,
        "receive": _EUROS | euros | {"notional": 1e6},
        "pay": _DOLLARS | dollars | {"notional": 1.12e6},
    }


def books() -> dict[str, list[dict]]:
    """The contracts have dates, so they fix, pay and mature as the backtest goes on."""
    fixed = {"frequency": 1, "day_count": "30/360"}
    cross_currency = [
        _cross_currency(50, _FLOATING | {"margin": -0.004}, _FLOATING, "2016-10-05", "5Y"),
        _cross_currency(
            -30, _FLOATING | {"margin": -0.0035}, fixed | {"fixed_rate": 0.022}, "2017-03-15", "10Y"
        ),
        _cross_currency(10, fixed | {"fixed_rate": 0.001}, _FLOATING, "2017-06-20", "2Y"),
    ]
    overnight = [
        _swap(_EONIA, "receiver", 100, 0.001, "2016-11-21", "5Y"),
        _swap(_EONIA, "payer", 40, 0.009, "2017-02-08", "20Y"),
        _swap(_FED_FUNDS, "payer", 200, 0.013, "2017-04-12", "2Y"),
        _swap(_FED_FUNDS, "receiver", 80, 0.02, "2017-07-17", "10Y"),
    ]
    forwards = [
        _forward(-20, 1.19, "2020-06-15"),
        _forward(-10, 1.17, "2019-03-20"),
        _forward(5, 1.21, "2018-09-19"),
    ]
    euribor = _ROLLED | fixed | _FLOATING | {"type": "swap", "curve": "EURIBOR6M", "discount_curve": "EONIA"}
    euribor |= {"calendar": "TARGET", "floating_frequency": 2, "floating_day_count": "act/360"}
    return {
        "Cross-currency swaps": cross_currency,
        "Overnight swaps": overnight,
        "Forwards": forwards,
        "All three": [*cross_currency, *overnight, *forwards],
        "Euribor against EONIA": [
            _swap(euribor, "payer", 100, 0.008, "2017-01-16", "10Y"),
            _swap(_EONIA, "receiver", 100, 0.005, "2017-01-16", "10Y"),
        ],
    }


def backtests() -> list[ComparedBacktest]:
    request = ComparisonRequest(
        portfolios={name: IN_EUROS | {"positions": held} for name, held in books().items()},
        models=MODELS,
        confidence=LEVELS,
        simulation={"paths": PATHS},
    )
    return run_backtest(market_history(), request).results


def _exceedances(level: Level) -> str:
    count = str(len(level.exceedance_indices))
    return count if level.tests.kupiec.p_value >= SIGNIFICANCE else f"**{count}**"


def write(results: list[ComparedBacktest]) -> None:
    rows, first = [], results[0]
    for result in results:
        counts = ", ".join(map(_exceedances, result.levels))
        mean_var = f"{np.mean(result.levels[-1].var):,.0f}"
        rows.append(
            [result.portfolio, result.model, counts, mean_var, f"`{result.levels[-1].verdict.outcome}`"]
        )
    expected = " and ".join(f"{first.forecasts * (1 - level):.1f}" for level in LEVELS)
    header = ["Book", "Model", "Exceedances at 95%, 99%", "Mean 99% VaR, in euros", "Verdict at 99%"]
    write_section(
        "results",
        f"There are {first.forecasts} forecasts, from {first.dates[0]} to {first.dates[-1]}, so the expected "
        f"counts are {expected}.\nA count is bold where Kupiec's test rejects at 5%.\n\n"
        f"{markdown_table(header, rows)}",
        PAGE.parent / "validation" / "rates-book.md",
    )
    shown = {result.portfolio: result for result in results if result.model == "Default"}
    with chart("rates-book", panels=2) as axes:
        for panel, book in zip(axes, ("All three", "Euribor against EONIA"), strict=True):
            draw_backtest(panel, shown[book], level=1)
            panel.set(ylabel=book)


def main() -> None:
    write(backtests())


if __name__ == "__main__":
    main()
