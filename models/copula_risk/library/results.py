"""What the library answers with: figures by name, tables for pandas, and a form that a notebook shows."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from copula_risk.analysis.risk import RiskReport
from copula_risk.backtest.report import Backtest
from copula_risk.library.inputs import Inputs
from copula_risk.library.summaries import Summary, backtest_summary, risk_summary

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class _Result:
    """Underscored attributes are for the command line, and no promise to other callers."""

    def __init__(self, inputs: Inputs, report: RiskReport | Backtest, summary: Summary) -> None:
        self._inputs, self._answer, self._summary = inputs, report, summary

    @property
    def warnings(self) -> list[dict[str, str]]:
        """Whatever was assumed, repaired, dropped or fallen back on, each with `code` and `message`."""
        return [dict(vars(notice)) for notice in (*self._inputs.warnings, *self._answer.warnings)]

    def to_dict(self) -> dict[str, Any]:
        """The answer of the HTTP API, with the `portfolio` used and how the `files` were read."""
        answer: dict[str, Any] = TypeAdapter(type(self._answer)).dump_python(self._answer, mode="json")
        return answer | {
            "portfolio": self._inputs.portfolio.model_dump(mode="json", exclude_none=True),
            "files": [account.model_dump(mode="json") for account in self._inputs.files],
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        return self._summary.as_text()

    def _repr_html_(self) -> str:
        return self._summary.as_html()


class RiskResult(_Result):
    """VaR and ES, as losses: in money, or as fractions of the portfolio if it has only weights."""

    def __init__(self, inputs: Inputs, report: RiskReport, days: int) -> None:
        self._report = report
        super().__init__(inputs, report, risk_summary(inputs, report, days))

    @property
    def var(self) -> float:
        """At the first confidence level."""
        return self._report.risk[0].var

    @property
    def es(self) -> float:
        """At the first confidence level."""
        return self._report.risk[0].es

    @property
    def table(self) -> pd.DataFrame:
        """By confidence: `var`, `es`, and their Monte Carlo errors `var_se` and `es_se`."""
        return pd.DataFrame(map(vars, self._report.risk), dtype=float).set_index("confidence")


class BacktestResult(_Result):
    """A backtest's forecasts, and the tests of them."""

    def __init__(self, inputs: Inputs, report: Backtest) -> None:
        self._report = report
        super().__init__(inputs, report, backtest_summary(inputs, report))

    @property
    def table(self) -> pd.DataFrame:
        """By confidence: the exceedances, the traffic light, the verdict, and each test's p-value."""
        rows = [
            {
                "confidence": level.confidence,
                "exceedances": level.exceedances,
                "expected_exceedances": level.expected_exceedances,
                "zone": level.tests.traffic_light.zone,
                "verdict": level.verdict.outcome,
                **{
                    name: test.p_value for name, test in vars(level.tests).items() if hasattr(test, "p_value")
                },
            }
            for level in self._report.levels
        ]
        return pd.DataFrame(rows).set_index("confidence")

    @property
    def daily(self) -> pd.DataFrame:
        """By day: `pnl`, then for each level columns such as `var_0.99`, `es_0.99` and `exceeded_0.99`."""
        report, days = self._report, np.arange(self._report.forecasts)
        columns: dict[str, Any] = {"pnl": report.pnl}
        for level in report.levels:
            own = {"var": level.var, "es": level.es, "exceeded": np.isin(days, level.exceedance_indices)}
            columns |= {f"{name}_{level.confidence}": values for name, values in own.items()}
        index = (
            pd.Index(days + 1, name="forecast")
            if report.dates is None
            else pd.DatetimeIndex(report.dates, name="date")
        )
        return pd.DataFrame(columns, index)

    def figure(self) -> "Figure":
        """A plotly chart of the P&L against the VaR, with the exceedances marked."""
        from copula_risk.library.charts import backtest_chart

        return backtest_chart(self._report, self._summary.amounts)
