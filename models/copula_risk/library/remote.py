"""Calculating on a service."""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd
from pydantic import TypeAdapter

from copula_risk.analysis.allocation.engine import AllocationReport
from copula_risk.analysis.model_comparison import ModelComparison
from copula_risk.analysis.model_report import ModelReport
from copula_risk.analysis.risk import RiskReport
from copula_risk.analysis.sensitivities.report import SensitivityReport
from copula_risk.analysis.stress.report import StressReport
from copula_risk.backtest.report import Backtest
from copula_risk.library.arguments import given_fields
from copula_risk.library.backend import Backend, Fields, Progress, Subject, day_index
from copula_risk.library.connection import Connection
from copula_risk.limits.book_state import LimitCheck
from copula_risk.market.history import History

T = TypeVar("T")


class RemoteBackend(Backend):
    """A history travels inside each request, so that nothing is left in the service's store."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def fit(self, subject: Subject, series: Sequence[str] | None) -> Subject:
        return replace(subject, model_id=self._post("v1/models", subject, {"series": series})["id"])

    def roll(self, subject: Subject, history: History) -> Subject:
        rolled = self._post(f"v1/models/{subject.model_id}/roll", Subject(history), {})
        return replace(subject, history=history, model_id=rolled["id"])

    def report(self, subject: Subject, diagnostics: Sequence[str] = ()) -> ModelReport:
        query = {"diagnostics": list(diagnostics)}
        return _parsed(
            ModelReport, self._connection.send("GET", f"v1/models/{subject.model_id}", query=query).json()
        )

    def filtered(self, subject: Subject) -> tuple[pd.DataFrame, pd.DataFrame]:
        report = self.report(subject, ["volatility_path"])
        paths = report.diagnostics.volatility_path
        assert paths is not None
        residuals, volatilities = (
            pd.DataFrame(
                {name: getattr(path, part) for name, path in paths.series.items()},
                day_index(paths.dates, report.days),
            ).reindex(columns=list(report.series), fill_value=0.0)
            for part in ("residuals", "volatility")
        )
        return residuals, volatilities

    def risk(self, subject: Subject, fields: Fields) -> RiskReport:
        return _parsed(RiskReport, self._post("v1/risk", subject, fields))

    def scenarios(self, subject: Subject, fields: Fields) -> pd.DataFrame:
        return self._table("v1/scenarios", subject, fields)

    def pnl(self, subject: Subject, fields: Fields) -> pd.DataFrame:
        return self._table("v1/pnl", subject, fields)

    def stress_tests(self, subject: Subject, fields: Fields) -> StressReport:
        return _parsed(StressReport, self._post("v1/stress-tests", subject, fields))

    def allocation(self, subject: Subject, fields: Fields) -> AllocationReport:
        return _parsed(AllocationReport, self._post("v1/allocations", subject, fields))

    def limit_check(self, subject: Subject, fields: Fields) -> LimitCheck:
        return _parsed(LimitCheck, self._post("v1/limit-checks", subject, fields))

    def sensitivities(self, subject: Subject, fields: Fields) -> SensitivityReport:
        return _parsed(SensitivityReport, self._post("v1/sensitivities", Subject(subject.history), fields))

    def comparison(self, subject: Subject, series: Sequence[str] | None, fields: Fields) -> ModelComparison:
        body = _body(subject, {**fields, "series": series})
        if fields.get("goodness_of_fit"):
            return _parsed(ModelComparison, self._as_job("v1/model-comparisons", body, None))
        return _parsed(ModelComparison, self._connection.send("POST", "v1/model-comparisons", body).json())

    def backtest(self, subject: Subject, fields: Fields, progress: Progress | None) -> Backtest:
        return _parsed(Backtest, self._as_job("v1/backtests", _body(subject, fields), progress))

    def _post(self, path: str, subject: Subject, fields: Fields) -> Any:
        return self._connection.send("POST", path, _body(subject, fields)).json()

    def _table(self, path: str, subject: Subject, fields: Fields) -> pd.DataFrame:
        response = self._connection.send("POST", path, _body(subject, fields), query={"format": "parquet"})
        return pd.read_parquet(io.BytesIO(response.content))

    def _as_job(self, path: str, body: Fields, progress: Progress | None) -> Any:
        job = self._connection.submit(path, body)
        try:
            return job.result(progress)
        except KeyboardInterrupt:
            job.cancel()
            raise


def _body(subject: Subject, fields: Fields) -> dict[str, Any]:
    if subject.model_id is not None:
        return given_fields({**fields, "model_id": subject.model_id})
    return given_fields({**fields, "model": subject.model}) | {"history": subject.history.to_spec()}


def _parsed(report: type[T], answer: Any) -> T:
    return TypeAdapter(report).validate_python(answer)
