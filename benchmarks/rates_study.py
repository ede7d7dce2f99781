"""Vesterdal (2006): a cap and floor, and a swap, backtested in both tails on the US Treasury curve."""

from itertools import product

import numpy as np

from benchmarks.harness import history_of, markdown_table, shared_frame
from benchmarks.validation_page import PAGE, chart, draw_backtest, write_section
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.report import ComparedBacktest, Level
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.market.curves.components import curve_components
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window

PILLARS = {"3M": 0.25, "6M": 0.5, "1Y": 1, "2Y": 2, "3Y": 3, "5Y": 5, "10Y": 10}
LEVELS = (0.95, 0.99, 0.995)
WINDOW = 250
PATHS = 4096
SLOW_REFIT = 20  # days between fits of the IHS margins and of the vine
SIGNIFICANCE = 0.05
BOOKS = list(product(("Cap and floor", "Swap"), ("long", "short")))
# By copula, volatility and innovations: the percentage of days beyond VaR in Tables 6.2 and 6.5, by book.
THESIS = {
    ("gaussian", "garch", "normal"):
        [(3.40, 0.87, 0.67), (4.60, 1.33, 0.87), (5.47, 1.13, 0.67), (3.87, 1.00, 0.53)],
    ("gaussian", "garch", "student"):
        [(4.07, 0.53, 0.20), (4.67, 0.73, 0.47), (5.67, 0.60, 0.27), (4.13, 0.27, 0.13)],
    ("gaussian", "garch", "ihs"):
        [(3.47, 0.53, 0.20), (4.27, 1.07, 0.47), (5.20, 0.67, 0.33), (4.20, 0.47, 0.07)],
    ("gaussian", "gjr", "normal"):
        [(3.60, 1.13, 0.60), (3.93, 0.93, 0.67), (4.73, 0.73, 0.47), (3.60, 0.93, 0.53)],
    ("gaussian", "gjr", "student"):
        [(4.13, 0.73, 0.27), (4.60, 0.80, 0.33), (4.80, 0.73, 0.27), (4.53, 0.60, 0.13)],
    ("gaussian", "gjr", "ihs"):
        [(3.87, 0.33, 0.20), (4.60, 1.13, 0.60), (5.27, 0.60, 0.40), (4.80, 0.20, 0.20)],
    ("student", "garch", "normal"):
        [(4.20, 1.00, 0.53), (5.00, 0.93, 0.67), (4.87, 0.93, 0.40), (3.87, 0.80, 0.53)],
    ("student", "garch", "student"):
        [(4.27, 0.67, 0.33), (4.67, 0.60, 0.27), (5.53, 0.40, 0.13), (4.67, 0.47, 0.27)],
    ("student", "garch", "ihs"):
        [(4.73, 0.73, 0.27), (5.13, 0.73, 0.53), (5.73, 0.60, 0.33), (4.93, 0.40, 0.13)],
    ("student", "gjr", "normal"):
        [(3.53, 1.00, 0.47), (4.40, 0.87, 0.53), (5.13, 0.87, 0.53), (3.33, 1.00, 0.33)],
    ("student", "gjr", "student"):
        [(4.80, 1.00, 0.27), (4.67, 0.73, 0.40), (4.87, 0.47, 0.33), (5.07, 0.53, 0.20)],
    ("student", "gjr", "ihs"):
        [(4.20, 0.53, 0.27), (5.40, 0.93, 0.53), (5.40, 0.60, 0.33), (4.60, 0.40, 0.20)],
    ("vine", "garch", "student"):
        [(4.13, 0.80, 0.27), (4.40, 0.60, 0.27), (5.20, 0.40, 0.20), (4.40, 0.53, 0.07)],
}  # fmt: skip
# Of those twelve figures, the ones with a Kupiec p-value of 5% or more in Tables 6.3 and 6.6.
THESIS_PASSED = dict(zip(THESIS, (10, 9, 8, 9, 11, 9, 11, 9, 10, 10, 10, 10, 9), strict=True))


def treasury_curve() -> History:
    frame = shared_frame("us_treasury_par_1990_2023.csv").loc["1998-10":"2005-09", list(PILLARS)].dropna()
    curve = CurveSpec(quote="par", compounding="semiannual", pillars=PILLARS)
    return history_of(frame, kind="rates", unit="percent", curves={"USD": curve})


def positions(book: str, side: str) -> list[dict]:
    terms = {"curve": "USD", "notional": 100 if side == "long" else -100, "maturity": 10, "frequency": 4}
    if book == "Swap":
        return [terms | {"type": "swap", "fixed_rate": 0.05, "side": "payer"}]
    volatility = {"model": "black", "historical_days": WINDOW}
    return [terms | {"type": kind, "strike": 0.05, "volatility": volatility} for kind in ("cap", "floor")]


def backtests(family: str, volatility: str, distribution: str) -> list[ComparedBacktest]:
    """Of one model, by book."""
    model = {
        "margins": {"mean": "ar1", "volatility": volatility, "distribution": distribution},
        "copula": {"family": family} | ({"structure": "c"} if family == "vine" else {}),
        "window": WINDOW,
    }
    request = ComparisonRequest(
        portfolios={" ".join(book): {"positions": positions(*book)} for book in BOOKS},
        models={"model": model},
        confidence=LEVELS,
        refit_every=SLOW_REFIT if family == "vine" or distribution == "ihs" else 1,
        simulation={"paths": PATHS},
    )
    return run_backtest(treasury_curve(), request).results


def write(results: dict[tuple[str, ...], list[ComparedBacktest]]) -> None:
    exceedances, summary = [], []
    for model, books in results.items():
        ours = [", ".join(map(_percent, result.levels)) for result in books]
        theirs = [", ".join(f"{figure:.2f}" for figure in figures) for figures in THESIS[model]]
        exceedances += [[", ".join(model), "Ours", *ours], ["", "Thesis", *theirs]]
        levels = [level for result in books for level in result.levels]
        passed = sum(level.tests.kupiec.p_value >= SIGNIFICANCE for level in levels)
        d_measures = [
            np.mean([result.levels[at].d_measure.d for result in books]) for at in range(len(LEVELS))
        ]
        summary.append(
            [", ".join(model), passed, THESIS_PASSED[model], ", ".join(f"{d:.3f}" for d in d_measures)]
        )
    summary_header = ["Model", "Kupiec tests passed, of 12", "In the thesis", "Mean D of ES, by level"]
    shown = results["student", "gjr", "student"]
    with chart("vesterdal", panels=2) as axes:
        for panel, place in zip(axes, (0, 2), strict=True):
            draw_backtest(panel, shown[place], level=1)
            panel.set(ylabel=", ".join(BOOKS[place]))
    components = curve_components(market_window(treasury_curve()).sample)["USD"]
    write_section(
        "results",
        f"""The first principal component explains {components.zero_yields.explained[0]:.0%} of the variance
of the zero yields' changes, and {components.forwards.explained[0]:.0%} of the forward rates'.

Each model makes {shown[0].forecasts:,} forecasts from {PATHS:,} Sobol paths. The figures are the percentages
of days beyond VaR at 95, 99 and 99.5%; ours are bold where Kupiec's test rejects at 5%.

{markdown_table(["Copula, volatility, innovations", "", *map(", ".join, BOOKS)], exceedances)}
{markdown_table(summary_header, summary)}""",
        PAGE.parent / "validation" / "vesterdal.md",
    )


def _percent(level: Level) -> str:
    figure = f"{100 * level.exceedance_ratio:.2f}"
    return figure if level.tests.kupiec.p_value >= SIGNIFICANCE else f"**{figure}**"


def main() -> None:
    write({model: backtests(*model) for model in THESIS})


if __name__ == "__main__":
    main()
