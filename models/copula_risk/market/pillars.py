"""Curves that go without some of their pillars, because those were not yet quoted."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from copula_risk.errors import Notice, listed
from copula_risk.market import alignment
from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History


def with_pillars(history: History, series: Collection[str]) -> History:
    curves = {
        curve: spec.model_copy(update={"pillars": pillars})
        for curve, spec in history.curves.items()
        if (pillars := {name: years for name, years in spec.pillars.items() if name in series})
    }
    return replace(history, curves=curves)


def as_modelled(history: History, curves: Mapping[str, CurveSpec]) -> History:
    """Without the pillars that a model's `curves` went without, although they may be quoted by now."""
    kept = {name for curve, spec in history.curves.items() for name in curves.get(curve, spec).pillars}
    return with_pillars(history, kept)


def unquoted_pillars(history: History, series: Collection[str], least: int, rows: int | None) -> list[str]:
    """Those with fewer than `least` values in the latest `rows`, of curves that have others to go on with.

    One that has stopped is not among them: it may be a broken feed, so it is refused by name.
    """
    found: list[str] = []
    for spec in history.curves.values():
        if spec.pillars.keys() <= set(series):
            present = alignment.presence(history, [history.names.index(name) for name in spec.pillars])
            few = present[-(rows or history.rows) :].sum(axis=0) < least
            stopped = alignment.stopped(history, alignment.last_rows(present)) & present.any(axis=0)
            if not few.all():
                found += np.compress(few & ~stopped, list(spec.pillars)).tolist()
    return found


def unquoted_warning(names: Collection[str]) -> Notice:
    message = (
        f"The curve goes without {listed(names)}, for want of quotes, and is drawn through its other "
        "pillars. A proxy in 'model.proxies' lets a pillar in from its first quote."
    )
    return Notice("short_history", message, series=tuple(names), severity="info")
