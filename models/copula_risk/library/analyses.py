"""The results of stress tests, allocations, copula rankings, sensitivities and limit checks."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import pandas as pd

from copula_risk.analysis.allocation.engine import AllocationReport
from copula_risk.analysis.model_comparison import ModelComparison
from copula_risk.analysis.sensitivities.report import Sensitivities, SensitivityReport
from copula_risk.analysis.stress.report import StressReport
from copula_risk.errors import InputError
from copula_risk.library.inputs import Inputs
from copula_risk.library.results import Result, figures_table
from copula_risk.library.summaries import Amounts, as_rows, describe_model, percent, summary_of
from copula_risk.limits.book_state import LimitCheck

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def _bars(values: pd.Series, title: str) -> "Figure":
    from copula_risk.library.charts import bar_chart

    return bar_chart(values, title)


class StressResult(Result):
    """What each stress test does to the portfolio."""

    def __init__(self, inputs: Inputs, report: StressReport) -> None:
        self._report = report
        of_tests = [each for result in report.results for each in result.warnings]
        amounts = Amounts.of(inputs.portfolio, max(self.table.drop(columns="kind").abs().max().max(), 0))
        unstressed = report.risk[0]
        remark = (
            f"A loss is a negative P&L. Without stress, the {report.horizon_days}-day VaR at "
            f"{percent(unstressed.confidence)} is {amounts(unstressed.var)}, and ES {amounts(unstressed.es)}."
        )
        summary = summary_of(
            inputs, "Stress tests", report.as_of, describe_model(report.model), as_rows(self.table, amounts)
        )
        super().__init__(inputs, report, summary.remarking([remark], (*report.warnings, *of_tests)), of_tests)

    @property
    def table(self) -> pd.DataFrame:
        """By test: its `kind`, its `pnl`, and its `var` and `es` at the first level, where it has them."""
        rows = [
            {
                "test": result.name or f"test {place}",
                "kind": result.kind,
                "pnl": math.nan if result.pnl is None else result.pnl,
                "var": result.risk[0].var if result.risk else math.nan,
                "es": result.risk[0].es if result.risk else math.nan,
            }
            for place, result in enumerate(self._report.results)
        ]
        return pd.DataFrame(rows).set_index("test")

    @property
    def positions(self) -> pd.DataFrame:
        """With `by_position`: each position's P&L, a column a test."""
        split = {
            name: each.positions for name, each in zip(self.table.index, self._report.results, strict=True)
        }
        names = next(([part.name for part in parts] for parts in split.values() if parts), [])
        columns = {test: [part.pnl for part in parts] for test, parts in split.items() if parts}
        return pd.DataFrame(columns, pd.Index(names, name="position"))

    def figure(self) -> "Figure":
        """A plotly chart of each test's P&L, or of minus its VaR if it has only that."""
        return _bars(self.table["pnl"].fillna(-self.table["var"]), "P&L, or minus the stressed VaR")


class AllocationResult(Result):
    """The best weights, and their risk as fractions of wealth."""

    def __init__(self, inputs: Inputs, report: AllocationReport) -> None:
        self._report = report
        figure = (report.fresh_risk or report.risk)[0]
        remark = (
            f"Over {report.horizon_days} day(s), the expected return is {report.expected_return:.3%}. At "
            f"{percent(figure.confidence)}, VaR is {figure.var:.3%} and ES {figure.es:.3%} of wealth."
        )
        title = "Weights of least ES" if report.objective == "min_es" else "Weights of highest utility"
        rows = as_rows(self.table, "{:.2%}".format)
        summary = summary_of(inputs, title, report.as_of, describe_model(report.model), rows)
        super().__init__(inputs, report, summary.remarking([remark], report.warnings))

    @property
    def weights(self) -> pd.Series:
        return pd.Series(self._report.weights, name="weight").rename_axis("asset")

    @property
    def table(self) -> pd.DataFrame:
        return self.weights.to_frame()

    @property
    def risk(self) -> pd.DataFrame:
        """By confidence, on other scenarios than those that chose the weights, if the method simulates."""
        return figures_table(self._report.fresh_risk or self._report.risk)

    def figure(self) -> "Figure":
        return _bars(self.weights, "Weight")


class CopulaRanking(Result):
    """Copulas fitted to the same margins, the best first."""

    def __init__(self, inputs: Inputs, report: ModelComparison) -> None:
        self._report = report
        title = f"Copulas ranked by {report.criterion}"
        summary = summary_of(inputs, title, report.as_of, describe_model(report.model), as_rows(self.table))
        remark = f"They join {len(report.series):,} series over {report.days:,} days. Lower is better."
        super().__init__(inputs, report, summary.remarking([remark], report.warnings))

    @property
    def table(self) -> pd.DataFrame:
        """By copula: its likelihood, the criteria, and the `p_value` of its fit if that was tested."""
        columns = ("parameter_count", "log_likelihood", "aic", "bic", "tail_distance")
        rows = {
            each.name: {name: getattr(each, name) for name in columns}
            | ({"p_value": each.goodness_of_fit.unweighted.p_value} if each.goodness_of_fit else {})
            for each in self._report.ranking
        }
        frame = pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("copula")
        return frame.astype({"parameter_count": int})

    @property
    def best(self) -> dict[str, Any]:
        """The winner as a `model` for `fit`."""
        copula = self._report.ranking[0].copula.model_dump(mode="json")
        return {**self._report.model.model_dump(mode="json", exclude_none=True), "copula": copula}

    def figure(self) -> "Figure":
        scores = self.table[self._report.criterion].dropna()
        return _bars(scores - scores.min(), f"{self._report.criterion} above the best")


class SensitivityResult(Result):
    """Gains in the reporting currency, for small moves of today's market."""

    def __init__(self, inputs: Inputs, report: SensitivityReport) -> None:
        self._report = report
        summary = summary_of(inputs, "Sensitivities", report.as_of, None, as_rows(self.total.to_frame()))
        remark = (
            "Each is a gain: DV01 and CS01 for a rise of a basis point, delta for a rise of 1, vega for a "
            "point of volatility, and theta for a calendar day."
        )
        super().__init__(inputs, report, summary.remarking([remark], report.warnings))

    @property
    def total(self) -> pd.Series:
        """The portfolio's, under names such as `dv01 USD`, `delta AAPL` and `vega`."""
        return pd.Series(dict(_measures(self._report.total)), name="total").rename_axis("measure")

    @property
    def table(self) -> pd.DataFrame:
        """The same for each position."""
        return _by_part(self._report.positions, "position")

    @property
    def key_rates(self) -> pd.Series:
        """The portfolio's, by curve and pillar."""
        curves = self._report.total.curves
        rates = {(name, pillar): rate for name in curves for pillar, rate in curves[name].key_rates.items()}
        index = pd.MultiIndex.from_tuples(list(rates), names=["curve", "pillar"])
        return pd.Series(list(rates.values()), index, float, "key_rate")

    def by_tag(self, tag: str) -> pd.DataFrame:
        """For one of the `tags` that were asked for."""
        if tag not in self._report.tags:
            raise InputError("unknown_tag", f"Ask for these sensitivities with tags=['{tag}'].", "/tags")
        return _by_part(self._report.tags[tag], tag)

    def figure(self) -> "Figure":
        """A plotly chart of the key rates, or if there are none of the cash deltas."""
        if len(rates := self.key_rates):
            return _bars(rates.set_axis([" ".join(each) for each in rates.index]), "Gain for a basis point")
        deltas = {name: each.cash_delta for name, each in self._report.total.series.items()}
        return _bars(pd.Series(deltas, dtype=float), "Cash delta")


def _measures(part: Sensitivities) -> Iterator[tuple[str, float]]:
    yield "value", part.value
    yield from ((f"dv01 {name}", curve.dv01) for name, curve in part.curves.items())
    for name, series in part.series.items():
        yield f"delta {name}", series.delta
        yield f"gamma {name}", series.gamma
    yield from (("cs01", part.cs01), ("vega", part.vega), ("theta", part.theta))


def _by_part(parts: Iterable[Sensitivities], label: str) -> pd.DataFrame:
    names, rows = zip(*((part.name, dict(_measures(part))) for part in parts), strict=True)
    return pd.DataFrame(list(rows), pd.Index(names, name=label)).fillna(0.0)


class LimitCheckResult(Result):
    """The decision on some trades, and what they do to each limit."""

    def __init__(self, inputs: Inputs, report: LimitCheck) -> None:
        self._report = report
        table = self.table.assign(utilisation=self.table["utilisation"].map("{:.1%}".format))
        summary = summary_of(inputs, f"Limit check: {report.decision}", report.as_of, None, as_rows(table))
        super().__init__(
            inputs, report, summary.remarking([each.message for each in report.reasons], report.warnings)
        )

    @property
    def decision(self) -> str:
        """`accept`, `warn` or `reject`."""
        return self._report.decision

    @property
    def table(self) -> pd.DataFrame:
        """By limit: its `measure` and `limit`, the figures `before` and `after`, `utilisation`, `status`."""
        columns = ("measure", "limit", "before", "after", "utilisation", "status")
        rows = [{name: getattr(each, name) for name in columns} for each in self._report.limits]
        return pd.DataFrame(rows, pd.Index([each.name for each in self._report.limits], name="name"))

    def figure(self) -> "Figure":
        return _bars(self.table["utilisation"], "Utilisation after the trades")
