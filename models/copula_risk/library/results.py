"""What the library answers with: figures by name, tables for pandas, and a form that a notebook shows."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from pydantic import TypeAdapter

from copula_risk.analysis.explain.report import Explanation
from copula_risk.analysis.risk import RiskReport
from copula_risk.backtest.report import Backtest
from copula_risk.errors import InputError, Notice, merged
from copula_risk.library.data import as_dicts
from copula_risk.library.inputs import Inputs
from copula_risk.library.summaries import Summary, as_rows, backtest_summary, percent, risk_summary
from copula_risk.measures.tail import RiskFigure

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result:
    """Underscored attributes are for the command line, and no promise to other callers."""

    def __init__(
        self, inputs: Inputs, report: Any, summary: Summary, warnings: Sequence[Notice] = ()
    ) -> None:
        self._inputs, self._answer, self._summary = inputs, report, summary
        self._warnings = merged((*inputs.warnings, *report.warnings, *warnings))

    @property
    def warnings(self) -> list[dict[str, Any]]:
        """What was assumed, repaired or fallen back on: `code`, `message`, `series` and `severity`."""
        return as_dicts(self._warnings)

    def to_dict(self) -> dict[str, Any]:
        """The answer of the HTTP API, with the `portfolio` used and how the `files` were read."""
        answer: dict[str, Any] = TypeAdapter(type(self._answer)).dump_python(self._answer, mode="json")
        if self._inputs.portfolio is not None:
            answer["portfolio"] = self._inputs.portfolio.model_dump(mode="json", exclude_none=True)
        files = [account.model_dump(mode="json") for account in self._inputs.files]
        return answer | {"files": files, "warnings": self.warnings}

    def __repr__(self) -> str:
        return self._summary.as_text()

    def _repr_html_(self) -> str:
        return self._summary.as_html()


def figures_table(figures: Sequence[RiskFigure]) -> pd.DataFrame:
    return pd.DataFrame(map(vars, figures), dtype=float).set_index("confidence")


class RiskResult(Result):
    """VaR and ES, as losses: in money, or as fractions of the portfolio if it has only weights."""

    def __init__(self, inputs: Inputs, report: RiskReport) -> None:
        self._report = report
        super().__init__(inputs, report, risk_summary(inputs, report))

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
        return figures_table(self._report.risk)

    def contributions(self, by: str = "position") -> pd.DataFrame:
        """With `explain`: the parts of VaR and ES at the first level, which add up to the portfolio's.

        They are by `position`, `factor` or `class`, or by the values of a tag that `explain` named.
        """
        found = self._explanation
        kinds = {"position": found.positions, "factor": found.factors, "class": found.classes}
        parts: Any = kinds.get(by) or found.tags.get(by)
        if not parts:
            message = (
                f"The explanation has no contributions by '{by}'. For a tag, give explain={{'tags': [...]}}."
            )
            raise InputError("not_explained", message, "/explain")
        sizes = [name for name in ("value", "exposure") if hasattr(parts[0], name)]
        rows = [{name: getattr(part, name) for name in sizes} | vars(part.risk[0]) for part in parts]
        index = pd.Index([part.name for part in parts], name=by)
        return pd.DataFrame(rows, index, dtype=float).drop(columns="confidence")

    def figure(self) -> "Figure":
        """A plotly chart: with `explain`, the P&L's histogram against VaR and ES; else those two alone."""
        from copula_risk.library.charts import bar_chart, histogram_chart

        explanation = self._report.explanation
        if explanation is not None and explanation.histogram is not None:
            return histogram_chart(explanation.histogram, self._report.risk, self._summary.amounts)
        bars = {
            f"{name} {percent(each.confidence)}": loss
            for each in self._report.risk
            for name, loss in (("VaR", each.var), ("ES", each.es))
        }
        return bar_chart(pd.Series(bars), "Loss")

    def _with_contributions(self, by: str) -> Summary:
        """For the command line, which shows them below the figures."""
        headers = {
            "component_var": "Part of VaR",
            "component_es": "Part of ES",
            "stand_alone_var": "VaR alone",
        }
        table = self.contributions(by).filter(list(headers)).rename(columns=headers)
        table = table.sort_values("Part of VaR", ascending=False)
        return replace(self._summary, details=as_rows(table, self._summary.amounts))

    @property
    def _explanation(self) -> Explanation:
        if self._report.explanation is None:
            raise InputError("not_explained", "Ask for this result with explain=True.", "/explain")
        return self._report.explanation


class BacktestResult(Result):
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
