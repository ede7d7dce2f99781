"""Fiorentini, Calzolari and Panattoni (1996): the standard test of a GARCH(1,1) fitter's accuracy."""

from benchmarks.harness import markdown_table, shared_frame
from benchmarks.papers.tolerance import MISSES
from benchmarks.validation_page import write_section
from copula_risk.margins.estimation.fitting import fit_margin
from copula_risk.margins.spec import MarginSpec

# The estimate and its standard error, for returns in percent.
PUBLISHED = {
    "mu": (-0.00619041, 0.00846212),
    "omega": (0.0107613, 0.00285271),
    "alpha": (0.153134, 0.0265228),
    "beta": (0.805974, 0.0335527),
}


def main() -> None:
    returns = shared_frame("dem2gbp_returns.csv").iloc[:, 0].to_numpy().copy()
    margin = fit_margin("DEM/GBP", returns, MarginSpec(volatility="garch", distribution="normal")).margin
    rows = []
    for name, (estimate, error) in PUBLISHED.items():
        ours, our_error = margin.parameters[name], margin.standard_errors[name]
        met = (
            abs(ours - estimate) <= 1e-4 * (1 if name == "mu" else estimate)
            and abs(our_error / error - 1) <= 0.01
        )
        if not met:
            MISSES.append(f"the GARCH benchmark's {name}")
        figures = (f"{each:.6g}".replace("-", "−") for each in (estimate, ours, error, our_error))
        rows.append([f"`{name}`", *figures, "met" if met else "**missed**"])
    rows.append(["Log-likelihood", "−1106.608", f"−{-margin.log_likelihood:.3f}", "", "", ""])
    write_section(
        "garch-benchmark",
        f"""## The GARCH(1,1) benchmark

Fiorentini, Calzolari and Panattoni (1996), on Bollerslev and Ghysels' {len(returns):,} DEM/GBP returns.
The tolerance is 0.0001 on an estimate (absolute for `mu`, else relative) and 1% on a standard error.

{markdown_table(["", "Published", "Ours", "Published error", "Our error", "Tolerance"], rows)}""",
    )
