"""Our figures beside a paper's and a script's."""

from collections.abc import Sequence

import numpy as np

from benchmarks.harness import markdown_table
from copula_risk.backtest.report import Backtest, ComparedBacktest

Figures = Sequence[float]

SIMULATION = {"paths": 16_384}  # Sobol points; the papers and the script draw up to 20,000 at random
MISSES: list[str] = []


def compared(
    label: str,
    form: str,
    ours: Figures,
    paper: Figures,
    script: Figures | None = None,
    tolerance: Figures | float = 0.0,
) -> list[str]:
    """A row of `comparison_table`. A figure further than `tolerance` from the script's joins MISSES."""

    def shown(figures: Figures, form: str = form) -> str:
        return ", ".join(format(figure, form) for figure in figures).replace("-", "−")

    if script is None:
        return [label, shown(paper), "", shown(ours), ""]
    met = bool((np.abs(np.subtract(ours, script)) <= np.add(tolerance, 1e-12)).all())
    if not met:
        MISSES.append(label)
    verdict = f"{shown(np.atleast_1d(tolerance), '.2g')}: {'met' if met else '**missed**'}"
    return [label, shown(paper), shown(script), shown(ours), verdict]


def comparison_table(what: str, rows: Sequence[Sequence[str]]) -> str:
    return markdown_table([what, "Paper", "Script", "Ours", "Tolerance"], rows)


def percent_beyond(result: Backtest | ComparedBacktest) -> list[float]:
    return [100 * level.exceedance_ratio for level in result.levels]
