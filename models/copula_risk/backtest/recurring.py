"""Warnings that recur from day to day, gathered into one for each code."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from copula_risk.backtest.plan import Plan
from copula_risk.codec import stored
from copula_risk.errors import Notice, Severity

_MESSAGES_SHOWN = 3
_SPANS_SHOWN = 5


@stored("recurring_notice")
@dataclass(frozen=True)
class Recurring:
    code: str
    messages: tuple[str, ...]  # the first few that differ
    forecasts: tuple[int, ...]
    series: tuple[str, ...] = ()
    severity: Severity = "warning"

    def as_notice(self, plan: Plan) -> Notice:
        message = f"{self._when(plan)}: {' '.join(self.messages)}"
        return Notice(self.code, message, series=self.series, severity=self.severity)

    def _when(self, plan: Plan) -> str:
        if len(self.forecasts) == len(plan.origins):
            return "In every forecast"
        seen = set(self.forecasts)
        firsts = [forecast for forecast in self.forecasts if forecast - 1 not in seen]
        lasts = [forecast for forecast in self.forecasts if forecast + 1 not in seen]
        spans = [
            plan.label(first) if first == last else f"{plan.label(first)} to {plan.label(last)}"
            for first, last in zip(firsts[:_SPANS_SHOWN], lasts, strict=False)
        ]
        if len(firsts) > _SPANS_SHOWN:
            spans.append(f"and others up to {plan.label(lasts[-1])}")
        return f"In {len(seen):,} of {len(plan.origins):,} forecasts ({', '.join(spans)})"


@dataclass
class _Seen:
    """Dictionaries serve as sets that keep their order."""

    messages: dict[str, None] = field(default_factory=dict)
    forecasts: dict[int, None] = field(default_factory=dict)
    series: dict[str, None] = field(default_factory=dict)
    severity: Severity = "info"


@dataclass
class Tally:
    _by_code: dict[str, _Seen] = field(default_factory=dict)

    def note(self, forecast: int, warnings: Iterable[Notice]) -> None:
        for each in warnings:
            self.add(Recurring(each.code, (each.message,), (forecast,), each.series, each.severity))

    def add(self, recurring: Recurring) -> None:
        seen = self._by_code.setdefault(recurring.code, _Seen())
        seen.messages.update(dict.fromkeys(recurring.messages))
        seen.forecasts.update(dict.fromkeys(recurring.forecasts))
        seen.series.update(dict.fromkeys(recurring.series))
        if recurring.severity == "warning":
            seen.severity = "warning"

    def gathered(self) -> tuple[Recurring, ...]:
        return tuple(
            Recurring(
                code,
                tuple(seen.messages)[:_MESSAGES_SHOWN],
                tuple(seen.forecasts),
                tuple(seen.series),
                seen.severity,
            )
            for code, seen in self._by_code.items()
        )
