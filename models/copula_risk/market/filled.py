"""How much of each series was filled, and what share of a portfolio's risk rests on that."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.errors import Notice, listed
from copula_risk.market.window import MarketWindow

_LARGE_SHARE = 1 / 3  # holidays on three calendars come to about a tenth


@dataclass(frozen=True)
class FilledSeries:
    """The daily changes that were not observed, and their share of the window.

    A holiday makes two: its own, and the next day's.
    """

    days: int
    share: float


@dataclass(frozen=True)
class FilledData:
    """`risk_share`, from 0 to 1, is the part of the portfolio's risk that rests on filled changes."""

    series: Mapping[str, FilledSeries]
    risk_share: float | None = None


def filled_data(window: MarketWindow) -> FilledData | None:
    """Without a portfolio."""
    if window.filled is None:
        return None
    counts = zip(window.series, window.filled.sum(axis=0).tolist(), strict=True)
    return FilledData({name: FilledSeries(days, days / window.days) for name, days in counts if days})


def filled_risk(
    window: MarketWindow, delta: FloatArray, horizon_days: int
) -> tuple[FilledData | None, tuple[Notice, ...]]:
    """Each factor's share of filled days is weighted by the size of its contribution to the P&L's variance.

    The move that closed markets have yet to make counts as filled in full.
    """
    if (data := filled_data(window)) is None:
        return None, ()
    pnl = window.changes @ delta
    weights = np.abs(delta * (pnl @ window.changes))
    if not weights.any():  # a book with no delta still has risk in its factors
        weights = np.ones(len(delta))
    parts = filled_factors(window).mean(axis=0) * weights / weights.sum()
    share = of_the_sample = float(parts.sum())
    if window.pending is not None:
        mean, variance = window.pending.pnl_moments(delta)
        if (owed := mean**2 + variance) > 0:
            share += (1 - share) * owed / (owed + horizon_days * float(np.square(pnl).mean()))
    data = FilledData(data.series, min(share, 1.0))
    if of_the_sample < _LARGE_SHARE:
        return data, ()
    names = tuple(window.names[at] for at in np.argsort(-parts) if parts[at] >= parts.max() / 4)
    message = (
        f"{share:.0%} of the risk rests on filled data, mostly of {listed(names)}. Give a longer history, a "
        "close proxy in 'model.proxies', or a shorter 'model.window'."
    )
    return data, (Notice("gaps_filled", message, series=names, severity="warning"),)


def filled_factors(window: MarketWindow, *, whole_curves: bool = False) -> BoolArray:
    """Days × factors. A forward rate is filled if a pillar at either end is, or else any of its curve's."""
    assert window.filled is not None
    place_of = {name: place for place, name in enumerate(window.series)}
    parts = [window.filled[:, : window.plain_count]]
    for spec in window.curves.values():
        pillars = window.filled[:, [place_of[name] for name in spec.series]]
        pillars[:, 1:] |= pillars.any(axis=1, keepdims=True) if whole_curves else pillars[:, :-1].copy()
        parts.append(pillars)
    return np.hstack(parts)
