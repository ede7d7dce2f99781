"""Palaro and Hotta (2006): Nasdaq and the S&P 500 under nine copula models and seven rivals."""

from benchmarks.harness import history_of, markdown_table, shared_frame
from benchmarks.papers.tolerance import SIMULATION, compared, comparison_table
from benchmarks.validation_page import chart, draw_backtest, write_section
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.report import Comparison
from copula_risk.backtest.spec import ComparisonRequest
from copula_risk.market.window import MarketWindow, market_window
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec

LAWS = {"N": "normal", "t": "student", "E": "empirical"}
WINDOW = {"window": 750}


def _copula(family: str, law: str) -> dict:
    margins = {"mean": "ar1", "volatility": "garch", "distribution": LAWS[law]}
    return {"margins": margins, "copula": {"family": family}, "estimation": "ifm"}


# The model, then its exceedances at 95, 99 and 99.5% in the paper and, with their tolerance, in the script.
BACKTESTS = {
    "SJC + N": (_copula("sjc", "N") | WINDOW, (150, 41, 28)),
    "SJC + t": (_copula("sjc", "t") | WINDOW, (155, 33, 20)),
    "SJC + E": (_copula("sjc", "E") | WINDOW, (124, 23, 9), (116, 19, 8), (8, 4, 3)),
    "Plackett + N": (_copula("plackett", "N") | WINDOW, (152, 50, 36)),
    "Plackett + t": (_copula("plackett", "t") | WINDOW, (157, 39, 27)),
    "Plackett + E": (_copula("plackett", "E") | WINDOW, (128, 29, 17)),
    "Student + N": (_copula("student", "N") | WINDOW, (159, 54, 38), (137, 39, 26), (8, 4, 3)),
    "Student + t": (_copula("student", "t") | WINDOW, (169, 42, 28)),
    "Student + E": (_copula("student", "E") | WINDOW, (139, 28, 17), (118, 21, 10), (8, 4, 3)),
    "BEKK": ({"method": "bekk"} | WINDOW, (182, 75, 55)),
    "DCC-GARCH": ({"method": "dcc_garch", "margins": {"mean": "zero"}} | WINDOW, (96, 31, 25)),
    "EWMA, bivariate": ({"method": "riskmetrics_multivariate"}, (86, 32, 23)),
    "EWMA, portfolio": ({"method": "riskmetrics"}, (117, 30, 22)),
    "GARCH-N, portfolio": (
        {"method": "portfolio_garch", "margins": {"distribution": "normal"}} | WINDOW,
        (148, 46, 32),
    ),
    "GARCH-t, portfolio": ({"method": "portfolio_garch"} | WINDOW, (154, 29, 23)),
    "Historical, expanding": ({"method": "historical"}, (271, 65, 32), (273, 67, 38), 3),
}


def main() -> None:
    history = history_of(shared_frame("nasdaq_sp500_1992_2003.csv"))
    request = ComparisonRequest(
        portfolios={"halves": {"positions": [{"asset": name, "weight": 0.5} for name in history.names]}},
        models={name: model for name, (model, *_) in BACKTESTS.items()},
        confidence=(0.95, 0.99, 0.995),
        simulation=SIMULATION,
        refit_every=50,
    )
    comparison = run_backtest(history, request)
    results = {result.model: result for result in comparison.results}
    rows = [
        compared(name, "d", [level.exceedances for level in results[name].levels], *figures)
        for name, (_, *figures) in BACKTESTS.items()
    ]
    with chart("palaro-hotta", panels=2) as panels:
        for panel, name in zip(panels, ("SJC + E", "Historical, expanding"), strict=True):
            draw_backtest(panel, results[name], level=1)
            panel.set(ylabel=name)
    shown = results["SJC + E"]
    expected = ", ".join(f"{level.expected_exceedances:.0f}" for level in shown.levels)
    write_section(
        "palaro-hotta",
        f"""## Palaro and Hotta (2006)

Nasdaq and the S&P 500, 1992 to 2003 (data: Yahoo Finance;
{history.rows:,} closes, where the paper counts 2,972).
The margins are AR(1)-GARCH(1,1) with normal (N), Student (t) or empirical (E) innovations. On all the data:

{comparison_table("Parameters", _parameter_rows(market_window(history)))}
Neither the script nor we find the gap between the paper's two SJC tails for empirical margins.

Equal weights are backtested on {shown.forecasts:,} days (2,220 in the paper), refitted every 50 days on 750.
The figures are exceedances at 95, 99 and 99.5%, where {expected} are expected.
The paper re-estimates EWMA's decay daily; ours is 0.94.

{comparison_table("Model", rows)}
We agree with the paper that empirical margins do best and historical simulation worst. We do not find BEKK as
poor as it does, nor DCC and bivariate EWMA as cautious at 95%.

At 99%, best pinball loss first; the p-value is Diebold and Mariano's against the best:

{_ranking_table(comparison)}
![P&L against the 99% VaR of two models](palaro-hotta.png)
""",
    )


def _parameter_rows(factors: MarketWindow) -> list[list[str]]:
    def fitted(family, law):
        return fit_model(factors, ModelSpec.model_validate(_copula(family, law)))

    def copula(family, law):
        return fitted(family, law).dependence.copula.parameters

    nasdaq, sp500 = (
        [margin.parameters[name] for name in ("phi", "alpha", "beta")]
        for margin in fitted("gaussian", "N").margins
    )
    plackett, script_plackett = [copula("plackett", law)["theta"] for law in LAWS], (21.49, 19.93, 19.94)
    student, sjc = copula("student", "E"), copula("sjc", "E")
    return [
        compared(
            "Nasdaq φ, α, β (N)", ".4f", nasdaq, (0.0846, 0.1022, 0.8958), (0.0887, 0.1027, 0.8954), 0.005
        ),
        compared("S&P φ, α, β (N)", ".4f", sp500, (0.0156, 0.0701, 0.9273), (0.0174, 0.0697, 0.9278), 0.005),
        compared(
            "Plackett θ (N, t, E)",
            ".2f",
            plackett,
            (21.62, 20.06, 19.96),
            script_plackett,
            [0.02 * each for each in script_plackett],
        ),
        compared("Student ρ (E)", ".4f", [student["correlation"][0, 1]], [0.8175], [0.8179], 0.005),
        compared("Student ν (E)", ".2f", [student["nu"]], [7.54], [7.66], 0.5),
        compared(
            "SJC lower, upper tail (E)",
            ".3f",
            [sjc["tau_lower"], sjc["tau_upper"]],
            (0.712, 0.529),
            (0.659, 0.606),
            0.01,
        ),
    ]


def _ranking_table(comparison: Comparison) -> str:
    verdicts = {result.model: result.levels[1].verdict.outcome for result in comparison.results}
    rows = [
        [
            each.model,
            f"{1e4 * each.pinball.loss:.3f}",
            "" if (p_value := each.pinball.diebold_mariano.p_value) is None else f"{p_value:.3f}",
            each.fissler_ziegel.rank,
            verdicts[each.model],
        ]
        for each in comparison.ranking
        if each.confidence == 0.99
    ]
    return markdown_table(["Model", "Pinball loss × 10⁴", "p-value", "Fissler-Ziegel rank", "Verdict"], rows)
