"""Ignatieva, Platen and Rendek (2010): three models of currency accounts measured in a benchmark."""

import math
from collections.abc import Sequence

from benchmarks.harness import history_of, markdown_table, shared_frame
from benchmarks.papers.tolerance import percent_beyond
from benchmarks.validation_page import chart, draw_backtest, write_section
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.report import ComparedBacktest
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.backtest.statistics.coverage import coverage_errors

CURRENCIES = ("USD", "EUR", "CAD", "GBP", "AUD", "SGD")
QUOTED = [currency for currency in CURRENCIES if currency != "EUR"]
LEVELS = (0.9, 0.95, 0.99, 0.995, 0.999)
WINDOW = 250
FORECASTS = 3975  # as many as the paper has
PATHS = 16_384
BOOKS = {"USD and EUR": CURRENCIES[:2], "All six": CURRENCIES}
_STUDENT_MARGINS = {"mean": "zero", "volatility": "garch", "distribution": "student"}
_RISKMETRICS_MARGINS = {
    "mean": "zero",
    "volatility": "ewma",
    "decay": math.exp(-0.05),
    "distribution": "normal",
}
MODELS = {
    "Student, Student": {"copula": {"family": "student"}, "margins": _STUDENT_MARGINS},
    "Gaussian, Student": {"copula": {"family": "gaussian"}, "margins": _STUDENT_MARGINS},
    "Gaussian, normal": {"copula": {"family": "gaussian"}, "margins": _RISKMETRICS_MARGINS},
}
# The percentage of days beyond VaR in Tables 3 and 5, by book and model, and in Table 7, by currency.
PAPER = {
    ("USD and EUR", "Student, Student"): (11.72, 5.98, 1.33, 0.65, 0.15),
    ("USD and EUR", "Gaussian, Student"): (11.27, 5.77, 1.48, 0.75, 0.18),
    ("USD and EUR", "Gaussian, normal"): (12.63, 7.28, 3.09, 2.21, 1.28),
    ("All six", "Student, Student"): (12.20, 6.05, 1.56, 0.80, 0.18),
    ("All six", "Gaussian, Student"): (11.45, 5.77, 1.81, 0.93, 0.28),
    ("All six", "Gaussian, normal"): (12.25, 7.48, 3.14, 2.44, 1.38),
}
PAPER_IN_CURRENCY = {
    "USD": (8.56, 4.75, 1.23, 0.70, 0.03),
    "EUR": (10.19, 5.52, 1.05, 0.53, 0.08),
    "CAD": (12.83, 7.06, 1.61, 0.85, 0.08),
    "GBP": (12.45, 6.50, 1.18, 0.40, 0.13),
    "AUD": (14.01, 7.91, 1.51, 0.55, 0.08),
    "SGD": (10.19, 5.30, 1.08, 0.63, 0.10),
}


def portfolio(held: tuple[str, ...], reporting: str = "EUR", **fields) -> dict:
    return fields | {
        "currency": reporting,
        "exchange_rates": [{"series": name, "base": "EUR", "quote": name} for name in QUOTED],
        "positions": [{"type": "cash", "currency": name, "quantity": 1} for name in held],
    }


def backtests(model: str) -> dict[str, ComparedBacktest]:
    """Of one model, by book; the first model's include the six currencies reported in each of them."""
    rates = shared_frame("ecb_fx_reference.csv")[QUOTED].iloc[: WINDOW + FORECASTS + 1]
    portfolios = {name: portfolio(held, numeraire={"currencies": CURRENCIES}) for name, held in BOOKS.items()}
    if model == next(iter(MODELS)):
        portfolios |= {reporting: portfolio(CURRENCIES, reporting) for reporting in CURRENCIES}
    request = ComparisonRequest(
        portfolios=portfolios,
        models={model: MODELS[model] | {"window": WINDOW}},
        confidence=LEVELS,
        refit_every=1,
        simulation={"paths": PATHS},
    )
    return {result.portfolio: result for result in run_backtest(history_of(rates), request).results}


def write(results: dict[str, dict[str, ComparedBacktest]]) -> None:
    best = results["Student, Student"]
    benchmarked = [
        [book, model, *_compared(results[model][book], paper)] for (book, model), paper in PAPER.items()
    ]
    reported = [[name, *_compared(best[name], paper)] for name, paper in PAPER_IN_CURRENCY.items()]
    columns = ["Ours", "Paper", "Our errors", "The paper's errors"]
    with chart("ignatieva", panels=2) as axes:
        for panel, model in zip(axes, ("Gaussian, normal", "Student, Student"), strict=True):
            draw_backtest(panel, results[model]["All six"], level=LEVELS.index(0.995))
            panel.set(ylabel=model)
    days = best["All six"].dates
    write_section(
        "ignatieva",
        f"""## Ignatieva, Platen and Rendek (2010)

The paper measures savings accounts in a world stock index that is not public. Here the benchmark is a basket
of {", ".join(CURRENCIES)} in equal weights, from the ECB's reference rates (source: ECB
statistics). The books hold one unit of each of their currencies, without interest, and the five rates against
the euro are the risk factors. Each model is refitted daily on {WINDOW} days, for {len(days):,} forecasts from
{days[0]} to {days[-1]}, each from {PATHS:,} Sobol paths. Student margins are GARCH(1,1); normal ones have
the paper's RiskMetrics smoothing.

The figures are the percentages of days beyond VaR at 90, 95, 99, 99.5 and 99.9%. The errors are
Σ(α − α̂)²/α and Σ|α − α̂|/α over those levels; the paper's are recomputed from its percentages.
First the specific risk, which is measured in the benchmark:

{markdown_table(["Book", "Copula, margins", *columns], benchmarked)}
Then the total risk of all six, reported in each currency, under the Student copula with Student margins:

{markdown_table(["Currency", *columns], reported)}
On all six currencies the models rank as in the paper. On two they do not: the Student copula is too cautious
beyond 99%, and the Gaussian copula with Student margins does best. Normal margins are beaten too often in the
far tail, as the paper finds, but by far less than there. The benchmark is a milder one here, a basket of
currencies and not of stocks, and the paper models the benchmarked accounts themselves.

![Benchmarked P&L of all six currencies against 99.5% VaR](ignatieva.png)
""",
    )


def _compared(result: ComparedBacktest, paper: Sequence[float]) -> list[str]:
    both = percent_beyond(result), paper
    errors = [coverage_errors(LEVELS, [percent / 100 for percent in each]) for each in both]
    return [
        *(", ".join(f"{percent:.2f}" for percent in each) for each in both),
        *(f"{each.squared:.4f}, {each.absolute:.2f}" for each in errors),
    ]


def main() -> None:
    write({model: backtests(model) for model in MODELS})


if __name__ == "__main__":
    main()
