"""Calculating in this process, by the same steps as the service's workers."""

import datetime
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial, wraps
from typing import ParamSpec, TypeVar

import pandas as pd
from threadpoolctl import threadpool_limits

from copula_risk.analysis.allocation.engine import AllocationReport, allocate, series_to_allocate
from copula_risk.analysis.allocation.spec import AllocationRequest
from copula_risk.analysis.model_comparison import ComparisonRequest, ModelComparison, compare_copulas
from copula_risk.analysis.model_report import ModelReport, ReportRequest, report_model
from copula_risk.analysis.risk import RiskReport, RiskRequest, assess_risk
from copula_risk.analysis.scenario_tables import (
    PathTable,
    PnlRequest,
    ScenarioRequest,
    pnl_table,
    scenario_table,
)
from copula_risk.analysis.sensitivities.engine import SensitivityRequest, compute_sensitivities
from copula_risk.analysis.sensitivities.report import SensitivityReport
from copula_risk.analysis.stress.engine import StressRequest, run_stress_tests
from copula_risk.analysis.stress.report import StressReport
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.report import Backtest
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.errors import InputError
from copula_risk.library.arguments import validated
from copula_risk.library.backend import Backend, Fields, Progress, Subject, day_index
from copula_risk.limits.book_state import LimitCheck
from copula_risk.limits.limit_check import LimitRequest, check_limits
from copula_risk.margins.margin_set import MarginSet
from copula_risk.market.history import History
from copula_risk.market.window import market_snapshot, market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model, roll_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.pricing import required_series
from copula_risk.spec import Spec

P = ParamSpec("P")
T = TypeVar("T")


class _ModelField(Spec):
    model: ModelSpec = ModelSpec()


def _on_one_thread(function: Callable[P, T]) -> Callable[P, T]:
    """As in the service's workers, and so with the same rounding."""

    @wraps(function)
    def limited(*given: P.args, **named: P.kwargs) -> T:
        with threadpool_limits(1):
            return function(*given, **named)

    return limited


class LocalBackend(Backend):
    @_on_one_thread
    def fit(self, subject: Subject, series: Sequence[str] | None) -> Subject:
        return replace(subject, fitted=_model(subject, lambda history: series or history.names))

    @_on_one_thread
    def roll(self, subject: Subject, history: History) -> Subject:
        return replace(subject, history=history, fitted=roll_model(_model(subject), history))

    @_on_one_thread
    def report(self, subject: Subject, diagnostics: Sequence[str] = ()) -> ModelReport:
        return report_model(_model(subject), validated(ReportRequest, {"diagnostics": diagnostics}))

    def filtered(self, subject: Subject) -> tuple[pd.DataFrame, pd.DataFrame]:
        model = _model(subject)
        if not model.fitted_margins:
            message = f"The method '{model.spec.method}' has no margins, and so no volatilities or residuals."
            raise InputError("option_not_applicable", message, "/model/method")
        sample = model.sample
        index = day_index(None if sample.dates is None else list(sample.dates), sample.days)
        residuals, volatilities = MarginSet.of(model.fitted_margins).filtered(model.modelled_changes)
        return (
            pd.DataFrame(residuals.T, index, list(sample.names)),
            pd.DataFrame(volatilities.T, index, list(sample.names)),
        )

    @_on_one_thread
    def risk(self, subject: Subject, fields: Fields) -> RiskReport:
        request = validated(RiskRequest, fields)
        return assess_risk(
            _model(subject, partial(required_series, request.portfolio), request.check), request
        )

    @_on_one_thread
    def scenarios(self, subject: Subject, fields: Fields) -> pd.DataFrame:
        request = validated(ScenarioRequest, fields)
        model = _model(subject, lambda history: request.series or history.names, request.check)
        return _as_frame(scenario_table(model, request))

    @_on_one_thread
    def pnl(self, subject: Subject, fields: Fields) -> pd.DataFrame:
        request = validated(PnlRequest, fields)
        model = _model(subject, partial(required_series, request.portfolio), request.check)
        return _as_frame(pnl_table(model, request))

    @_on_one_thread
    def stress_tests(self, subject: Subject, fields: Fields) -> StressReport:
        request = validated(StressRequest, fields)
        return run_stress_tests(
            _model(subject, request.required_series, request.check), request, subject.history
        )

    @_on_one_thread
    def allocation(self, subject: Subject, fields: Fields) -> AllocationReport:
        request = validated(AllocationRequest, fields)
        return allocate(_model(subject, partial(series_to_allocate, request), request.check), request)

    @_on_one_thread
    def limit_check(self, subject: Subject, fields: Fields) -> LimitCheck:
        request = validated(LimitRequest, fields)
        today = datetime.datetime.now(datetime.UTC).date()
        return check_limits(_model(subject, request.series, request.check), request, today)

    @_on_one_thread
    def sensitivities(self, subject: Subject, fields: Fields) -> SensitivityReport:
        request = validated(SensitivityRequest, fields)
        snapshot = market_snapshot(subject.history, required_series(request.portfolio, subject.history))
        return compute_sensitivities(request.portfolio, snapshot, request.tags)

    @_on_one_thread
    def comparison(self, subject: Subject, series: Sequence[str] | None, fields: Fields) -> ModelComparison:
        request = validated(ComparisonRequest, {**fields, "model": subject.model})
        return compare_copulas(market_window(subject.history, series, request.model.margins_only), request)

    @_on_one_thread
    def backtest(self, subject: Subject, fields: Fields, progress: Progress | None) -> Backtest:
        request = validated(BacktestRequest, {**fields, "model": subject.model})
        return run_backtest(subject.history, request, progress)


def _model(
    subject: Subject,
    series: Callable[[History], Collection[str]] | None = None,
    check: Callable[[int], None] | None = None,
) -> FittedModel:
    if subject.fitted is not None:
        return subject.fitted
    spec = validated(_ModelField, {"model": subject.model}).model
    window = market_window(subject.history, None if series is None else series(subject.history), spec)
    if check is not None:
        check(len(window.names))
    return fit_model(window, spec)


def _as_frame(table: PathTable) -> pd.DataFrame:
    return pd.DataFrame(table.values, columns=list(table.columns))
