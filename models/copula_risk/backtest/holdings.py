"""What is left of a portfolio on a day when some of its series cannot be priced."""

from collections.abc import Collection

from copula_risk.errors import Notice, listed
from copula_risk.market.history import History
from copula_risk.portfolio.pricing import required_series
from copula_risk.portfolio.spec import Portfolio


class Holdings:
    def __init__(self, portfolio: Portfolio, history: History) -> None:
        self._portfolio, self._history = portfolio, history
        self._needs: list[set[str]] = []
        self._last: tuple[frozenset[str], Portfolio, tuple[Notice, ...]] = (frozenset(), portfolio, ())

    def without(self, lacking: frozenset[str]) -> tuple[Portfolio, tuple[Notice, ...]]:
        """A position that needs any of the `lacking` series holds nothing."""
        if lacking != self._last[0]:
            self._last = (lacking, *self._reduced(lacking))
        return self._last[1:]

    def _reduced(self, lacking: frozenset[str]) -> tuple[Portfolio, tuple[Notice, ...]]:
        portfolio, history = self._portfolio, self._history
        self._needs = self._needs or [
            required_series(portfolio.with_positions([position]), history) for position in portfolio.positions
        ]
        fatal, kept = lacking - _spared_pillars(history, lacking), []
        for position, needs in zip(portfolio.positions, self._needs, strict=True):
            if fatal.isdisjoint(needs):
                kept.append(position)
        warnings = []
        if names := tuple(sorted(fatal.intersection(set().union(*self._needs)))):
            message = (
                f"Positions on {listed(names)} hold nothing: there is no price yet or any longer, or too "
                "short a history. A proxy in 'model.proxies' lets a new series in from its first price."
            )
            warnings.append(Notice("position_not_priced", message, series=names, severity="warning"))
        if names := tuple(sorted(lacking - fatal)):
            message = (
                f"The pillar {listed(names)} has no value yet or any longer, so its curve goes without it."
            )
            warnings.append(Notice("pillar_missing", message, series=names, severity="info"))
        held = portfolio.with_positions(kept)
        return held if kept else held.model_copy(update={"numeraire": None}), tuple(warnings)


def _spared_pillars(history: History, lacking: Collection[str]) -> set[str]:
    """Those of curves that still have some other."""
    return {
        name
        for spec in history.curves.values()
        if any(name not in lacking for name in spec.pillars)
        for name in spec.pillars
    }
