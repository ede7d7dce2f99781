"""How often each backtest statistic rejects a correct model, and three wrong ones."""

import numpy as np
from scipy import stats

from benchmarks.harness import markdown_table
from benchmarks.validation_page import write_section
from tests.support.forecasts import NU, forecast_records, garch_paths, rejection_rates

SERIES = 1_000


def main() -> None:
    pnl, volatility = garch_paths(SERIES, 2_500, seed=0)
    year, four_years = np.s_[:, :250], np.s_[:, :1_000]
    constant = np.broadcast_to(pnl.std(axis=1, keepdims=True), pnl.shape)
    cases = {
        "True, 250 days, 99%": (pnl[year], volatility[year], 0.99),
        "True, 1,000 days, 99%": (pnl[four_years], volatility[four_years], 0.99),
        "True, 2,500 days, 99%": (pnl, volatility, 0.99),
        "True, 1,000 days, 95%": (pnl[four_years], volatility[four_years], 0.95),
        "Volatility 20% low": (pnl, 0.8 * volatility, 0.99),
        "Normal tails": (pnl, volatility, 0.99, stats.norm()),
        "Constant volatility": (pnl, constant, 0.99),
    }
    rates = [rejection_rates(forecast_records(*case)) for case in cases.values()]
    rows = [[f"`{name}`", *(f"{100 * each[name]:.1f}" for each in rates)] for name in rates[0]]
    rows[-1][0] = "The verdict is `fail`"
    error = 100 * (0.05 * 0.95 / SERIES) ** 0.5
    write_section(
        "size-and-power",
        f"""## Size and power of the tests

{SERIES:,} series from a GARCH(1,1) with Student innovations (ν = {NU}). Each cell is the percentage of
them on which a test rejects at 5%, give or take {error:.1f} points near 5; an undefined test counts as not
rejecting. The first four columns forecast with the true model, and the last three with a wrong one, on 2,500
days at 99%.

{markdown_table(["Test", *cases], rows)}
The tests that keep a textbook p-value (`binomial`, `kupiec` and Christoffersen's two) stray from 5% where few
exceedances are expected, because their statistics then take few values.
""",
    )


if __name__ == "__main__":
    main()
