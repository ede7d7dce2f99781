"""Giacomini and Härdle (2005): marks and pounds under a Gumbel copula that is refitted daily."""

from benchmarks.harness import history_of, shared_frame
from benchmarks.papers.tolerance import SIMULATION, compared, comparison_table, percent_beyond
from benchmarks.validation_page import chart, draw_backtest, forecast_days, write_section
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import ComparisonRequest

LEVELS = (0.95, 0.99, 0.995, 0.999)
ROLLING_GUMBEL = {
    "margins": {"mean": "constant", "volatility": "constant", "distribution": "normal"},
    "copula": {"family": "gumbel"},
    "estimation": "ifm",
    "window": 250,
}
# By units held: the percentage of days beyond VaR in the paper, and in the script.
PUBLISHED = {
    (1, 1): [(6.05, 2.45, 1.75, 0.83), (5.68, 2.42, 1.64, 0.72)],
    (1, 2): [(6.34, 2.74, 1.75, 1.00)],
    (2, 1): [(5.73, 2.24, 1.58, 0.69), (5.68, 2.31, 1.73, 0.78)],
    (2, 3): [(6.22, 2.56, 1.75, 0.92)],
    (3, 2): [(5.99, 2.30, 1.55, 0.74)],
    (-1, 2): [(1.64, 0.37, 0.20, 0.11), (5.62, 1.99, 1.24, 0.69)],
    (1, -2): [(2.01, 0.51, 0.43, 0.11)],
    (-2, 1): [(4.44, 1.49, 0.95, 0.40), (4.76, 1.50, 0.92, 0.46)],
    (2, -1): [(4.09, 1.35, 1.09, 0.49)],
}


def main() -> None:
    prices = 1 / shared_frame("dem_gbp_usd_1979_1994.csv").set_axis(["DEM", "GBP"], axis=1)
    portfolios = {
        str(units): {
            "positions": [{"asset": "DEM", "quantity": units[0]}, {"asset": "GBP", "quantity": units[1]}]
        }
        for units in PUBLISHED
    }
    request = ComparisonRequest(
        portfolios=portfolios,
        models={"gumbel": ROLLING_GUMBEL},
        confidence=LEVELS,
        simulation=SIMULATION,
        refit_every=1,
    )
    results = dict(zip(PUBLISHED, run_backtest(history_of(prices), request).results, strict=True))
    rows = [
        compared(str(units).replace("-", "−"), ".2f", percent_beyond(results[units]), *figures, tolerance=0.3)
        for units, figures in PUBLISHED.items()
    ]
    shown = results[2, 1]
    with chart("giacomini-haerdle", panels=2) as (losses, dependence):
        draw_backtest(losses, shown)
        losses.set(ylabel="Dollars, units (2, 1)")
        dependence.plot(forecast_days(shown), shown.copula_path.parameters["theta"], linewidth=0.9)
        dependence.set(ylabel="Gumbel θ", xlabel="Forecast day")
    write_section(
        "giacomini-haerdle",
        f"""## Giacomini and Härdle (2005)

Marks and pounds in dollars, 1979 to 1994 (data: QuantLet). Normal margins of constant volatility and a Gumbel
copula are refitted daily on 250 days, for {shown.forecasts:,} forecasts.
The figures are the percentages of days beyond VaR at 95, 99, 99.5 and 99.9%.

{comparison_table("Marks, pounds held", rows)}
The paper's rows for (−1, 2) and (1, −2) could not be reproduced. Those books are nearly all pounds, so they
should fare about as (1, 2) does, and here they do. We also find more exceedances for (2, −1).

![P&L against VaR, and the Gumbel parameter](giacomini-haerdle.png)
""",
    )
