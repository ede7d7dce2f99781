"""Warnings that recur from day to day, gathered into one for each code."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from copula_risk.backtest.plan import Plan
from copula_risk.codec import stored
from copula_risk.errors import Notice

_MESSAGES_SHOWN = 3
_SPANS_SHOWN = 5


@stored("recurring_notice")
@dataclass(frozen=True)
class Recurring:
    code: str
    messages: tuple[str, ...]  # the first few that differ
    forecasts: tuple[int, ...]

    def as_notice(self, plan: Plan) -> Notice:
        said = " ".join(self.messages)
        if len(self.forecasts) == len(plan.origins):
            return Notice(self.code, f"In every forecast: {said}")
        seen = set(self.forecasts)
        firsts = [forecast for forecast in self.forecasts if forecast - 1 not in seen]
        lasts = [forecast for forecast in self.forecasts if forecast + 1 not in seen]
        spans = [
            plan.label(first) if first == last else f"{plan.label(first)} to {plan.label(last)}"
            for first, last in zip(firsts[:_SPANS_SHOWN], lasts, strict=False)
        ]
        if len(firsts) > _SPANS_SHOWN:
            spans.append(f"and others up to {plan.label(lasts[-1])}")
        return Notice(
            self.code, f"In {len(seen):,} of {len(plan.origins):,} forecasts ({', '.join(spans)}): {said}"
        )


@dataclass
class Tally:
    """Dictionaries serve as sets that keep their order."""

    _by_code: dict[str, tuple[dict[str, None], dict[int, None]]] = field(default_factory=dict)

    def note(self, forecast: int, warnings: Iterable[Notice]) -> None:
        for notice in warnings:
            self.add(Recurring(notice.code, (notice.message,), (forecast,)))

    def add(self, recurring: Recurring) -> None:
        messages, forecasts = self._by_code.setdefault(recurring.code, ({}, {}))
        messages.update(dict.fromkeys(recurring.messages))
        forecasts.update(dict.fromkeys(recurring.forecasts))

    def gathered(self) -> tuple[Recurring, ...]:
        return tuple(
            Recurring(code, tuple(messages)[:_MESSAGES_SHOWN], tuple(forecasts))
            for code, (messages, forecasts) in self._by_code.items()
        )
