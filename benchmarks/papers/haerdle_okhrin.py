"""Härdle and Okhrin (2009): three German stocks under plain and nested Gumbel copulas."""

import numpy as np
import pandas as pd

from benchmarks.harness import history_of, markdown_table, shared_frame
from benchmarks.papers.giacomini_haerdle import LEVELS, ROLLING_GUMBEL
from benchmarks.papers.tolerance import SIMULATION, compared, comparison_table, percent_beyond
from benchmarks.validation_page import chart, draw_backtest, forecast_days, write_section
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.market.window import market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec

# α and β in the paper, and in the script.
GARCH = {
    "VOW": [(0.0930, 0.8830), (0.0927, 0.8835)],
    "TKA": [(0.0709, 0.9252), (0.0715, 0.9244)],
    "MRK": [(0.0333, 0.9572), (0.0298, 0.9611)],
}
DEPENDENCE = (0.462, 0.880, 1.439), (0.443, 0.648, 1.363)


def main() -> None:
    prices = shared_frame("vow_tka_mrk_1996_2007.csv")
    authors = shared_frame("okhrin_gumbel_hac_var_reference.csv")
    request = ComparisonRequest(
        portfolios={"one each": {"positions": [{"asset": name, "quantity": 1} for name in prices]}},
        models={"plain": ROLLING_GUMBEL, "nested": ROLLING_GUMBEL | {"copula": {"family": "hac"}}},
        confidence=LEVELS,
        simulation=SIMULATION,
        refit_every=1,
        start="1997-12-04",
        end="2007-07-04",
    )
    plain, nested = run_backtest(history_of(prices), request).results
    rows = [
        compared(
            "Gumbel", ".2f", percent_beyond(plain), (6.12, 2.32, 1.60, 0.60), (6.28, 2.64, 1.76, 0.88), 0.3
        ),
        compared("Nested Gumbel", ".2f", percent_beyond(nested), (5.92, 2.08, 1.40, 0.40)),
    ]
    ratios = np.array([level.var for level in nested.levels]) / -authors.iloc[:, :4].to_numpy().T
    against_authors = [
        ["Median ratio of our VaR to his", *(f"{each:.3f}" for each in np.median(ratios, axis=1))],
        [
            "Days beyond his VaR, %",
            *(f"{100 * (authors[name] > authors['PL']).mean():.2f}" for name in authors.columns[:4]),
        ],
    ]
    with chart("haerdle-okhrin", panels=2) as (losses, dependence):
        days = forecast_days(nested)
        draw_backtest(losses, nested, level=1)
        losses.plot(days, authors["VaR_0.01"], color="tab:orange", linewidth=0.5, label="Okhrin's own")
        losses.set(ylabel="Euros, nested Gumbel")
        nodes = np.array(list(nested.copula_path.parameters.values()), float)
        dependence.plot(days, np.nanmax(nodes, axis=0), linewidth=0.9, label="Nested, inner pair")
        dependence.plot(days, np.nanmin(nodes, axis=0), linewidth=0.9, label="Nested, root")
        dependence.plot(days, plain.copula_path.parameters["theta"], linewidth=0.9, label="Plain")
        dependence.set(ylabel="Gumbel θ")
    write_section(
        "haerdle-okhrin",
        f"""## Härdle and Okhrin (2009)

Volkswagen, ThyssenKrupp and Merck, 1996 to 2007 (data: QuantLet).
On all {len(prices) - 1:,} returns, with normal GARCH(1,1) margins:

{comparison_table("Parameters", _parameter_rows(prices))}
The paper says that it maximises the likelihood, but its copula parameters are those that Kendall's τ gives.

One share of each is backtested on {plain.forecasts:,} days, refitted daily on 250.
The figures are the percentages of days beyond VaR at 95, 99, 99.5 and 99.9%. The paper takes its residuals
from a GARCH fitted to the whole sample, which looks ahead. The script and we fit normal margins of constant
volatility to each window, and are exceeded more often.

{comparison_table("Copula", rows)}
We do not find the paper's gain from nesting. Okhrin published his own nested VaR path, and his daily P&L
{"equals" if np.allclose(nested.pnl, authors.PL) else "**differs from**"} ours.

{markdown_table(["Nested Gumbel", *(f"{100 * level:g}%" for level in LEVELS)], against_authors)}
![P&L against VaR, and the copulas' parameters](haerdle-okhrin.png)
""",
    )


def _parameter_rows(prices: pd.DataFrame) -> list[list[str]]:
    def fitted(series, family="gaussian", estimation="cml"):
        margins = {"volatility": "garch", "distribution": "normal"}
        spec = ModelSpec(margins=margins, copula={"family": family}, estimation=estimation)
        return fit_model(market_window(history_of(prices), series), spec)

    def dependence(estimation):
        gaussian, clayton, gumbel = (
            fitted(["VOW", "TKA"], family, estimation).dependence.copula.parameters
            for family in ("gaussian", "clayton", "gumbel")
        )
        return gaussian["correlation"][0, 1], clayton["theta"], gumbel["theta"]

    margins = {name: fitted([name]).margins[0].parameters for name in GARCH}
    return [
        *(
            compared(f"{name}: α, β", ".4f", (margins[name]["alpha"], margins[name]["beta"]), *figures, 0.005)
            for name, figures in GARCH.items()
        ),
        compared(
            "VOW and TKA: Gaussian, Clayton, Gumbel, by `cml`", ".3f", dependence("cml"), *DEPENDENCE, 0.01
        ),
        compared("The same, by `inverse_tau`", ".3f", dependence("inverse_tau"), DEPENDENCE[0]),
    ]
