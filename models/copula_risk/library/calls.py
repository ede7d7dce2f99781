"""The calls that start from data. The library's functions and a `Client` are both these."""

import datetime
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np
import pandas as pd

from copula_risk.backtest.plan import FIRST_EXPANDING_WINDOW, backtest_days
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.copulas.registry import FAMILIES
from copula_risk.errors import InputError, listed
from copula_risk.library.analyses import (
    AllocationResult,
    CopulaRanking,
    LimitCheckResult,
    SensitivityResult,
    StressResult,
)
from copula_risk.library.arguments import Day, validated
from copula_risk.library.backend import Backend, Fields, Progress, Subject
from copula_risk.library.calculations import Calculations, Positions
from copula_risk.library.data import Data, reading_of
from copula_risk.library.inputs import Inputs
from copula_risk.library.model import Model
from copula_risk.library.positions import PortfolioArgument, Sizes
from copula_risk.library.results import BacktestResult, RiskResult
from copula_risk.market.history import History
from copula_risk.methods.registry import METHODS

ModelArgument = str | Mapping[str, Any] | None
_OF_THE_DATA = ("model", "kind", "unit", "as_of")


class Calls:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend

    def fit(
        self,
        data: Data,
        model: ModelArgument = None,
        *,
        series: Sequence[str] | None = None,
        kind: str | None = None,
        unit: str | None = None,
        as_of: Day | None = None,
    ) -> Model:
        """Fit a model to all the series, or to those named. The arguments are as for `value_at_risk`."""
        asked = self._about(data, model, kind, unit, as_of)
        names = None if series is None else [str(name) for name in series]
        return Model(
            self._backend, self._backend.fit(asked._subject, names), asked._reading, names or asked._assets
        )

    def value_at_risk(
        self,
        data: Data,
        *,
        weights: Sizes | None = None,
        values: Sizes | None = None,
        quantities: Sizes | None = None,
        portfolio: PortfolioArgument | None = None,
        portfolio_value: float | None = None,
        kind: str | None = None,
        unit: str | None = None,
        as_of: Day | None = None,
        model: ModelArgument = None,
        confidence: float | Sequence[float] = 0.99,
        horizon_days: int = 1,
        simulation: Fields | None = None,
        explain: bool | Fields = False,
    ) -> RiskResult:
        """Value-at-Risk and Expected Shortfall, as losses.

        `data` is a DataFrame, a file's path, a list of them, or what `read_history` gave. It holds prices
        unless `kind` says otherwise, and nothing after `as_of` is used. `weights`, `values` and `quantities`
        are by asset, or arrays in the order of the columns; `portfolio` is instead a table of positions, or
        a mapping as in the HTTP API. With none, the series are weighted equally. `model` is the name of a
        method or of a copula, or a mapping as in the HTTP API. Raises `InputError` for what it cannot serve.
        """
        return self._about(data, model, kind, unit, as_of).value_at_risk(
            weights=weights,
            values=values,
            quantities=quantities,
            portfolio=portfolio,
            portfolio_value=portfolio_value,
            confidence=confidence,
            horizon_days=horizon_days,
            simulation=simulation,
            explain=explain,
        )

    def run_backtest(
        self,
        data: Data,
        *,
        weights: Sizes | None = None,
        values: Sizes | None = None,
        quantities: Sizes | None = None,
        portfolio: PortfolioArgument | None = None,
        portfolio_value: float | None = None,
        kind: str | None = None,
        unit: str | None = None,
        as_of: Day | None = None,
        model: ModelArgument = None,
        confidence: float | Sequence[float] = 0.99,
        horizon_days: int = 1,
        simulation: Fields | None = None,
        refit_every: int | None = None,
        start: Day | int | None = None,
        end: Day | int | None = None,
        last_days: int | None = None,
        progress: Progress | None = None,
    ) -> BacktestResult:
        """Forecast VaR and ES day after day from the past alone, and test them against what followed.

        The arguments are those of `value_at_risk`, and then: the days between fits; the first and the last
        day forecast, or in place of the first how many days to go back; and a function that hears progress.
        """
        asked = self._about(data, model, kind, unit, as_of)
        sizes = {"weights": weights, "values": values, "quantities": quantities}
        inputs, fields = asked._with_portfolio(
            sizes | {"portfolio": portfolio, "portfolio_value": portfolio_value}
        )
        fields |= {"confidence": confidence, "horizon_days": horizon_days, "simulation": simulation}
        fields |= {"refit_every": refit_every, "start": start, "end": end}
        if last_days is not None:
            if start is not None or last_days < 1:
                message = "'last_days' is 1 or more, and stands in for 'start'."
                raise InputError("invalid_request", message, "/start")
            request = validated(BacktestRequest, fields | {"model": asked._subject.model})
            fields["start"] = _start_of_last(inputs.history, request, last_days)
        return BacktestResult(inputs, self._backend.backtest(asked._subject, fields, progress))

    def simulate(self, data: Data, **arguments: Any) -> pd.DataFrame:
        """`Model.simulate`, with the data and the model given as to `value_at_risk`."""
        return self._taking(data, arguments).simulate(**arguments)

    def pnl(self, data: Data, **arguments: Any) -> pd.DataFrame:
        """`Model.pnl`, with the data and the model given as to `value_at_risk`."""
        return self._taking(data, arguments).pnl(**arguments)

    def stress_test(self, data: Data, tests: Sequence[Fields] | Fields, **arguments: Any) -> StressResult:
        """`Model.stress_test`, with the data and the model given as to `value_at_risk`."""
        return self._taking(data, arguments).stress_test(tests, **arguments)

    def allocate(self, data: Data, objective: str = "min_es", **arguments: Any) -> AllocationResult:
        """`Model.allocate`, with the data and the model given as to `value_at_risk`."""
        return self._taking(data, arguments).allocate(objective, **arguments)

    def check_limits(
        self,
        data: Data,
        limits: Sequence[Fields] | Fields,
        trades: Sequence[Fields] | Fields,
        **arguments: Any,
    ) -> LimitCheckResult:
        """`Model.check_limits`, with the data and the model given as to `value_at_risk`."""
        return self._taking(data, arguments).check_limits(limits, trades, **arguments)

    def sensitivities(
        self,
        data: Data,
        *,
        tags: Sequence[str] = (),
        kind: str | None = None,
        unit: str | None = None,
        as_of: Day | None = None,
        **positions: Unpack[Positions],
    ) -> SensitivityResult:
        """DV01 and key rates, CS01, delta, gamma, vega and theta. One row of data is enough."""
        return self._about(data, None, kind, unit, as_of).sensitivities(tags=tags, **positions)

    def compare_copulas(
        self,
        data: Data,
        copulas: Sequence[str | Fields] | None = None,
        *,
        series: Sequence[str] | None = None,
        **arguments: Any,
    ) -> CopulaRanking:
        """Rank copulas on the same margins: those named, or all that suit the number of series.

        `model` holds the margins, the estimation and the window. `criterion`, `goodness_of_fit`,
        `replications` and `seed` are as in the HTTP API.
        """
        asked = self._taking(data, arguments)
        report = self._backend.comparison(asked._subject, series, arguments | {"copulas": copulas})
        reading = asked._reading
        return CopulaRanking(Inputs(asked._subject.history, reading.files, None, reading.warnings), report)

    def _about(
        self, data: Data, model: ModelArgument, kind: str | None, unit: str | None, as_of: Day | None
    ) -> Calculations:
        reading = reading_of(data, kind, unit, as_of)
        subject = Subject(reading.history, model_fields(model))
        return Calculations(self._backend, subject, reading, reading.history.names)

    def _taking(self, data: Data, arguments: dict[str, Any]) -> Calculations:
        """Takes out of `arguments` those that concern the data and the model."""
        return self._about(data, *(arguments.pop(name, None) for name in _OF_THE_DATA))


def model_fields(model: ModelArgument) -> Fields | None:
    if not isinstance(model, str):
        return model
    if model == "default":
        return None
    if model in METHODS:
        return {"method": model}
    if model in (*FAMILIES, "auto"):
        return {"copula": {"family": model}}
    message = (
        f"No method or copula is called {listed([model])}. The methods are {', '.join(METHODS)}; the copulas "
        f"are {', '.join(FAMILIES)}."
    )
    raise InputError("invalid_request", message, "/model")


def _start_of_last(history: History, request: BacktestRequest, last_days: int) -> datetime.date | int | None:
    """None if the first window leaves no more than `last_days` anyway."""
    window, dates = request.model.window, history.dates
    if dates is not None and isinstance(request.end, datetime.date):
        dates = dates[dates <= np.datetime64(request.end)]
    if window and dates is not None and len(dates) > last_days:
        # Older rows play no part, so a fault in them must not stop the backtest.
        request = request.model_copy(update={"start": dates[-last_days - 1].item()})
    days = backtest_days(history, request)
    stop = min(request.end + 1, days.count) if isinstance(request.end, int) else days.count
    if stop - last_days <= (window or FIRST_EXPANDING_WINDOW):
        return None
    return stop - last_days if days.dates is None else days.dates[stop - last_days + 1].item()
