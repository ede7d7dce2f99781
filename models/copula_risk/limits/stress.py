"""The scenarios of a limit's stress test. They do not depend on the positions, so a check can reuse them."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from copula_risk.analysis.stress.conditional import conditional_scenarios
from copula_risk.analysis.stress.periods import dated_period, moving_sums
from copula_risk.analysis.stress.shocks import shocked_moves
from copula_risk.analysis.stress.spec import Period, StressTest
from copula_risk.errors import InputError, Notice
from copula_risk.limits.spec import Book
from copula_risk.market.history import History
from copula_risk.methods.base import FittedModel
from copula_risk.simulation.scenarios import Scenarios


def with_replays(book: Book, model: FittedModel, history: History | None) -> tuple[Book, list[Notice]]:
    """The book with the moves of each period that it replays. Without a `history`, those it has are kept."""
    replays, warnings, names = dict[str, dict[str, float]](), list[Notice](), model.snapshot.names
    for place, limit in enumerate(book.limits):
        if limit.test is None or (period := limit.test.replay) is None or period.start is None:
            continue
        kept = book.replays.get(_label(period), {})
        if history is not None or not kept.keys() >= set(names):
            with pointing_at_test(place, limit.test):
                past = dated_period(period, model.window, history)
            total = Scenarios.given(model.snapshot, past.changes.sum(axis=0, keepdims=True), 0)
            kept = dict(zip(names, total.moves[:, 0].tolist(), strict=True))
            warnings += past.warnings
        replays[_label(period)] = kept
    return book.model_copy(update={"replays": replays}), warnings


def stress_scenarios(
    test: StressTest,
    horizon_days: int,
    model: FittedModel,
    book: Book,
    drawn: Mapping[int, Scenarios],
    history: History | None,
) -> Scenarios:
    """The loss is the worst over given scenarios, and the mean over simulated ones."""
    snapshot = model.snapshot
    if test.conditional_shocks is not None:
        moves, warnings = shocked_moves(test.conditional_shocks, snapshot, history, conditional=True)

        def unconditional() -> Scenarios:
            return drawn.get(horizon_days) or model.scenarios(horizon_days, book.simulation)

        scenarios = conditional_scenarios(model, moves, horizon_days, book.simulation, unconditional)
        return replace(scenarios, warnings=(*warnings, *scenarios.warnings))
    if test.shocks is not None:
        moves, warnings = shocked_moves(test.shocks, snapshot, history)
        return Scenarios(snapshot.names, np.nan_to_num(moves)[:, None], 0, "given", warnings)
    assert test.replay is not None
    if (days := test.replay.worst_days) is None:
        kept = book.replays[_label(test.replay)]
        return Scenarios(snapshot.names, np.array([[kept[name]] for name in snapshot.names]), 0, "given")
    if days > model.window.days:
        message = f"The model's window has only {model.window.days:,} daily changes."
        raise InputError("period_outside_history", message, "/worst_days")
    # Which period is the worst depends on the trade, so all of them are kept.
    return Scenarios.given(snapshot, moving_sums(model.window.changes, days), 0)


@contextmanager
def pointing_at_test(place: int, test: StressTest) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.pointer.startswith(("/history", "/simulation")):
            raise
        inside = "" if error.pointer.startswith(("/model", "/horizon_days")) else error.pointer
        raise InputError(error.code, error.message, f"/limits/{place}/test/{test.kind}{inside}") from None


def _label(period: Period) -> str:
    return f"{period.start}/{period.end}"
