"""The sections and charts of the validation pages, each rewritten by the command that computes it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from copula_risk.backtest.report import Backtest, ComparedBacktest

PAGE = Path(__file__).resolve().parents[1] / "docs" / "validation.md"


def write_section(name: str, markdown: str, page: Path | None = None) -> None:
    """Print the text, and put it between the section's markers. A new section goes at the end.

    Without a `page`, it goes to the one that has the markers.
    """
    print(markdown)
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    section = f"{begin}\n\n{markdown.strip()}\n\n{end}"
    if page is None:
        studies = sorted(PAGE.with_suffix("").glob("*.md"))
        page = next((each for each in studies if begin in each.read_text(encoding="utf-8")), PAGE)
    text = page.read_text(encoding="utf-8")
    text, found = re.subn(f"{re.escape(begin)}.*?{re.escape(end)}", lambda _: section, text, flags=re.DOTALL)
    page.write_text(text if found else f"{text.rstrip()}\n\n{section}\n", encoding="utf-8")


@contextmanager
def chart(name: str, panels: int = 1) -> Iterator[list[Axes]]:
    """Panels to draw on, one above another. A study's page shows them with `![...](NAME.png)`."""
    figure = Figure(figsize=(9, 0.6 + 2.2 * panels), layout="constrained")
    axes = list(figure.subplots(panels, sharex=True, squeeze=False)[:, 0])
    yield axes
    for panel in axes:
        panel.spines[["top", "right"]].set_visible(False)
        if panel.get_legend_handles_labels()[0]:
            panel.legend(frameon=False, fontsize=8, ncols=4)
    path = PAGE.parent / "validation" / f"{name}.png"
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, dpi=90, metadata={"Software": None})
    _reduce_colours(path)


def forecast_days(result: Backtest | ComparedBacktest) -> np.ndarray:
    return np.arange(result.forecasts) if result.dates is None else np.array(result.dates, "datetime64[D]")


def draw_backtest(panel: Axes, result: Backtest | ComparedBacktest, level: int = 0) -> None:
    """The P&L, minus the VaR of one level, and its exceedances."""
    days, pnl, shown = forecast_days(result), np.array(result.pnl), result.levels[level]
    beyond = shown.exceedance_indices
    panel.plot(days, pnl, ".", color="0.7", markersize=2, label="P&L")
    panel.plot(days, np.negative(shown.var), linewidth=0.9, label=f"−VaR at {100 * shown.confidence:g}%")
    panel.plot(
        days[beyond], pnl[beyond], "x", color="tab:red", markersize=4, label=f"{len(beyond)} exceedances"
    )


def _reduce_colours(path: Path) -> None:
    from PIL import Image

    with Image.open(path) as image:
        image.convert("RGB").quantize(64).save(path, optimize=True)
