"""What can be asked of a history and a model, wherever the answer is calculated."""

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, Unpack

import pandas as pd

from copula_risk.errors import InputError, listed
from copula_risk.files.histories import HistoryReading
from copula_risk.library.analyses import (
    AllocationResult,
    LimitCheckResult,
    SensitivityResult,
    StressResult,
)
from copula_risk.library.backend import Backend, Fields, Subject
from copula_risk.library.inputs import Inputs
from copula_risk.library.positions import PortfolioArgument, Sizes, assumed_assets, portfolio_of
from copula_risk.library.results import RiskResult


class Positions(TypedDict, total=False):
    weights: Sizes | None
    values: Sizes | None
    quantities: Sizes | None
    portfolio: PortfolioArgument | None
    portfolio_value: float | None


class Paths(TypedDict, total=False):
    horizon_days: int | None
    simulation: Fields | None


class PositionsOnPaths(Positions, Paths, total=False):
    pass


class Forecast(PositionsOnPaths, total=False):
    confidence: float | Sequence[float] | None


class Calculations:
    """Positions are given as to `value_at_risk`. Other arguments are the fields of the HTTP API."""

    def __init__(
        self, backend: Backend, subject: Subject, reading: HistoryReading, assets: Sequence[str]
    ) -> None:
        """An array of sizes follows the order of `assets`."""
        self._backend, self._subject, self._reading, self._assets = backend, subject, reading, assets

    def value_at_risk(self, *, explain: bool | Fields = False, **arguments: Unpack[Forecast]) -> RiskResult:
        """VaR and ES, as losses. `explain` adds contributions, a histogram and the worst scenarios."""
        inputs, fields = self._with_portfolio(arguments)
        explained = {"explain": {} if explain is True else None if explain is False else explain}
        return RiskResult(inputs, self._backend.risk(self._subject, fields | explained))

    def contributions(self, *, by: str = "position", **arguments: Unpack[Forecast]) -> pd.DataFrame:
        """The parts of VaR and ES by `position`, `factor` or `class`, or by the values of the tag named."""
        return self.value_at_risk(explain=explanation_by(by), **arguments).contributions(by)

    def simulate(
        self,
        *,
        horizon_days: int = 1,
        paths: int | None = None,
        seed: int | None = None,
        series: Sequence[str] | None = None,
        simulation: Fields | None = None,
    ) -> pd.DataFrame:
        """Paths by series: simple returns over the horizon, or differences for rates and absolute prices."""
        own = {name: value for name, value in (("paths", paths), ("seed", seed)) if value is not None}
        fields = {"horizon_days": horizon_days, "series": series, "simulation": {**(simulation or {}), **own}}
        return self._backend.scenarios(self._subject, fields).rename_axis("path")

    def pnl(self, *, by_position: bool = False, **arguments: Unpack[PositionsOnPaths]) -> pd.DataFrame:
        """The P&L on each path, whose tail VaR and ES measure; on request also that of each position."""
        _, fields = self._with_portfolio(arguments)
        return self._backend.pnl(self._subject, fields | {"by_position": by_position}).rename_axis("path")

    def stress_test(
        self, tests: Sequence[Fields] | Fields, *, by_position: bool = False, **arguments: Unpack[Forecast]
    ) -> StressResult:
        """One test or several, such as `{"shocks": [{"series": "USD", "simple_return": -0.1}]}`."""
        inputs, fields = self._with_portfolio(arguments)
        fields |= {"tests": _as_list(tests), "by_position": by_position}
        return StressResult(inputs, self._backend.stress_tests(self._subject, fields))

    def sensitivities(self, *, tags: Sequence[str] = (), **arguments: Unpack[Positions]) -> SensitivityResult:
        """DV01 and key rates, CS01, delta, gamma, vega and theta. They need no model."""
        inputs, fields = self._with_portfolio(arguments)
        fields["tags"] = [tags] if isinstance(tags, str) else tags
        return SensitivityResult(inputs, self._backend.sensitivities(self._subject, fields))

    def allocate(self, objective: str = "min_es", **fields: Any) -> AllocationResult:
        """The weights of least ES, or with `max_utility` those of the highest expected CRRA utility.

        The choices are `assets`, or the positions of a `portfolio`, or else all the prices.
        """
        inputs = Inputs(self._reading.history, self._reading.files, None, self._reading.warnings)
        if fields.get("portfolio") is not None:
            inputs, fields = self._with_portfolio(fields)
        elif fields.get("assets") is None:
            fields["assets"], _ = assumed_assets(self._subject.history, self._assets)
        return AllocationResult(
            inputs, self._backend.allocation(self._subject, fields | {"objective": objective})
        )

    def check_limits(
        self, limits: Sequence[Fields] | Fields, trades: Sequence[Fields] | Fields, **arguments: Any
    ) -> LimitCheckResult:
        """Whether `trades` keep the positions within `limits`. Nothing is stored or logged."""
        inputs, fields = self._with_portfolio(arguments)
        fields |= {"limits": _as_list(limits), "trades": _as_list(trades)}
        return LimitCheckResult(inputs, self._backend.limit_check(self._subject, fields))

    def _with_portfolio(self, arguments: Mapping[str, Any]) -> tuple[Inputs, dict[str, Any]]:
        """The inputs that the positions come to, and the request's fields with that portfolio."""
        if unknown := {"model", "kind", "unit", "as_of"} & arguments.keys():
            raise InputError(
                "option_not_applicable", f"A fitted model already has its {listed(sorted(unknown))}."
            )
        fields, reading = dict(arguments), self._reading
        sizes = {
            size: fields.pop(name, None)
            for size, name in (("quantity", "quantities"), ("value", "values"), ("weight", "weights"))
        }
        stated, value = fields.pop("portfolio", None), fields.pop("portfolio_value", None)
        held, warnings = portfolio_of(self._subject.history, self._assets, sizes, stated, value)
        inputs = Inputs(self._subject.history, reading.files, held, (*warnings, *reading.warnings))
        return inputs, fields | {"portfolio": dict(held)}


def explanation_by(part: str) -> Fields:
    """Only what contributions by `position`, `factor`, `class` or a tag need."""
    return {
        "positions": part == "position",
        "factors": part in ("factor", "class"),
        "tags": [] if part in ("position", "factor", "class") else [part],
        "worst_scenarios": 0,
    }


def _as_list(given: Sequence[Fields] | Fields) -> list[Fields]:
    return [given] if isinstance(given, Mapping) else list(given)
