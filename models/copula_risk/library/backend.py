"""Where a calculation runs: in this process, or on a service. Both take the fields of the HTTP API."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd

from copula_risk.analysis.allocation.engine import AllocationReport
from copula_risk.analysis.model_comparison import ModelComparison
from copula_risk.analysis.model_report import ModelReport
from copula_risk.analysis.risk import RiskReport
from copula_risk.analysis.sensitivities.report import SensitivityReport
from copula_risk.analysis.stress.report import StressReport
from copula_risk.backtest.report import Backtest
from copula_risk.limits.book_state import LimitCheck
from copula_risk.market.history import History
from copula_risk.methods.base import FittedModel

Fields: TypeAlias = Mapping[str, Any]
Progress: TypeAlias = Callable[[float], None]


@dataclass(frozen=True, eq=False)
class Subject:
    """A history, and the model to fit to it or the one that has been fitted."""

    history: History
    model: Fields | None = None
    fitted: FittedModel | None = None  # in this process
    model_id: str | None = None  # on a service


class Backend(ABC):
    @abstractmethod
    def fit(self, subject: Subject, series: Sequence[str] | None) -> Subject: ...

    @abstractmethod
    def roll(self, subject: Subject, history: History) -> Subject: ...

    @abstractmethod
    def report(self, subject: Subject, diagnostics: Sequence[str] = ()) -> ModelReport: ...

    @abstractmethod
    def filtered(self, subject: Subject) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A fitted model's residuals and volatilities, days × series."""

    @abstractmethod
    def risk(self, subject: Subject, fields: Fields) -> RiskReport: ...

    @abstractmethod
    def scenarios(self, subject: Subject, fields: Fields) -> pd.DataFrame: ...

    @abstractmethod
    def pnl(self, subject: Subject, fields: Fields) -> pd.DataFrame: ...

    @abstractmethod
    def stress_tests(self, subject: Subject, fields: Fields) -> StressReport: ...

    @abstractmethod
    def allocation(self, subject: Subject, fields: Fields) -> AllocationReport: ...

    @abstractmethod
    def limit_check(self, subject: Subject, fields: Fields) -> LimitCheck: ...

    @abstractmethod
    def sensitivities(self, subject: Subject, fields: Fields) -> SensitivityReport: ...

    @abstractmethod
    def comparison(
        self, subject: Subject, series: Sequence[str] | None, fields: Fields
    ) -> ModelComparison: ...

    @abstractmethod
    def backtest(self, subject: Subject, fields: Fields, progress: Progress | None) -> Backtest: ...


def day_index(dates: Sequence[Any] | None, days: int) -> pd.Index:
    """For the latest `days` daily changes."""
    return pd.RangeIndex(days, name="day") if dates is None else pd.DatetimeIndex(dates[-days:], name="date")
