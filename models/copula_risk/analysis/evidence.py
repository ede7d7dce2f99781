"""The diagnostics of a fitted model, each computed only when asked for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, TypeVar

import numpy as np
from pydantic import Field

from copula_risk import capacity
from copula_risk.analysis import diagnostics
from copula_risk.analysis.diagnostics import Description, LjungBox, QqPoints, TestResult, VolatilityPath
from copula_risk.arrays import FloatArray
from copula_risk.copulas.inference.standard_errors import StandardErrors, copula_standard_errors
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.margin import Margin, MarginFit
from copula_risk.margins.margin_set import MarginSet
from copula_risk.market.curves.components import CurveComponents, curve_components
from copula_risk.methods.base import FittedModel
from copula_risk.methods.full_likelihood import in_steps
from copula_risk.methods.joint import closed_days, copula_data
from copula_risk.numerics.ranks import doubled_ranks, kendall_matrix
from copula_risk.simulation.draws import Draws
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import Name, Spec, one_of

T = TypeVar("T")

DIAGNOSTICS = {
    "descriptive_statistics": "Moments and extremes of each series' changes, and the Jarque-Bera test.",
    "ljung_box": "Tests for autocorrelation left in the residuals and in their squares.",
    "kolmogorov_smirnov": "The distance of the residuals from the fitted innovation distribution.",
    "qq_points": "The ordered residuals against the quantiles of the fitted distribution.",
    "volatility_path": "Each day's change, and the volatility forecast for it.",
    "rank_correlations": "Kendall's and Spearman's matrices of the residuals.",
    "tail_dependence": "The fitted copula's lower and upper tail-dependence coefficients.",
    "copula_standard_errors": "Standard errors of the copula's parameters, given in `copula`.",
    "copula_sample": "The latest residuals beside as many draws from the fitted copula.",
    "principal_components": "The principal components of each curve's daily changes.",
}
_SAMPLE_DAYS = 1_000


class ReportRequest(Spec):
    diagnostics: tuple[Annotated[str, one_of(DIAGNOSTICS)], ...] = Field(
        (),
        max_length=2 * len(DIAGNOSTICS),
        description="The evidence to compute; the catalog describes each.",
    )
    diagnostic_series: tuple[Name, ...] | None = Field(
        None,
        min_length=1,
        max_length=capacity.MAX_SERIES,
        description="The series that the diagnostics cover; all if absent.",
    )
    # Not strict, because a query string holds only text.
    ljung_box_lags: int = Field(10, ge=1, le=capacity.MAX_LJUNG_BOX_LAGS, description="The lags tested.")


@dataclass(frozen=True)
class RankCorrelations:
    """Of the residuals, or of the changes for a method without margins."""

    series: tuple[str, ...]
    kendall: list[list[float]]
    spearman: list[list[float]]


@dataclass(frozen=True)
class TailCoefficients:
    series: tuple[str, ...]
    lower: list[list[float]]
    upper: list[list[float]]


@dataclass(frozen=True)
class VolatilityPaths:
    dates: list[str] | None
    series: dict[str, VolatilityPath]


@dataclass(frozen=True)
class CopulaSample:
    """As normal scores, by series. A dynamic copula is drawn as it stands for the next day."""

    observed: dict[str, list[float]]
    simulated: dict[str, list[float]]


@dataclass(frozen=True)
class Diagnostics:
    """Null unless asked for. Only the descriptive statistics cover a riskless series."""

    descriptive_statistics: dict[str, Description] | None = None
    ljung_box: dict[str, LjungBox] | None = None
    kolmogorov_smirnov: dict[str, TestResult] | None = None
    qq_points: dict[str, QqPoints] | None = None
    volatility_path: VolatilityPaths | None = None
    rank_correlations: RankCorrelations | None = None
    tail_dependence: TailCoefficients | None = None
    copula_sample: CopulaSample | None = None
    principal_components: dict[str, CurveComponents] | None = None


def margins_of(model: FittedModel) -> dict[str, Margin]:
    """Empty for a method that has none."""
    margins = model.fitted_margins
    return dict(zip(model.sample.names, margins, strict=True)) if margins else {}


class Evidence:
    """Each field of Diagnostics has a method of its name, which is empty if the model cannot serve it."""

    def __init__(self, model: FittedModel, request: ReportRequest) -> None:
        self._model, self._request, self._margins = model, request, margins_of(model)
        self._changes = dict(zip(model.sample.names, model.modelled_changes.T, strict=True))
        self._names = tuple(dict.fromkeys(request.diagnostic_series or model.sample.names))
        self.risky_names = tuple(name for name, margin in self._margins.items() if not margin.riskless)
        self._missing = dict.fromkeys(request.diagnostics)
        self._check()

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Once the diagnostics are computed."""
        message = f"For the series asked for, this model offers no {', '.join(self._missing)}."
        return (Notice("diagnostic_unavailable", message, severity="info"),) if self._missing else ()

    def diagnostics(self) -> Diagnostics:
        names = Diagnostics.__dataclass_fields__
        return Diagnostics(**{name: self._if_asked(name, getattr(self, f"_{name}")) for name in names})

    def copula_standard_errors(self) -> StandardErrors | None:
        return self._if_asked("copula_standard_errors", self._copula_standard_errors)

    def _if_asked(self, name: str, compute: Callable[[], T | None]) -> T | None:
        if name not in self._request.diagnostics or not (found := compute()):
            return None
        self._missing.pop(name, None)
        return found

    def _check(self) -> None:
        if unknown := [name for name in self._names if name not in self._changes]:
            message = f"The model has no series {listed(unknown)}; it has {listed(self._changes)}."
            raise InputError("unknown_series", message, "/diagnostic_series")
        count, days = len(self._names), self._model.sample.days
        for name, size, limit in (
            ("volatility_path", count * days, capacity.MAX_VOLATILITY_PATH_CELLS),
            ("rank_correlations", count * (count - 1) // 2 * days, capacity.MAX_RANK_CORRELATION_STEPS),
            ("rank_correlations", count, capacity.MAX_MATRIX_SERIES),
        ):
            if name in self._request.diagnostics and size > limit:
                message = (
                    f"'{name}' of {count:,} series over {days:,} days has size {size:,}; the limit is "
                    f"{limit:,}. Name fewer in 'diagnostic_series'."
                )
                raise InputError("limit_exceeded", message, "/diagnostics")

    @cached_property
    def _shown(self) -> Mapping[str, MarginFit]:
        """The risky margins among the series asked for."""
        risky = set(self.risky_names)
        return {name: self._fit_of(name) for name in self._names if name in risky}

    @cached_property
    def _residuals(self) -> Mapping[str, FloatArray]:
        if self._margins:
            return {name: fit.residuals for name, fit in self._shown.items()}
        return {name: self._changes[name] for name in self._names if diagnostics.varies(self._changes[name])}

    def _fit_of(self, name: str) -> MarginFit:
        return MarginFit(self._margins[name], self._filtered[0][self._model.sample.column_of[name]])

    @cached_property
    def _margin_set(self) -> MarginSet:
        return MarginSet.of(self._model.fitted_margins)

    @cached_property
    def _filtered(self) -> tuple[FloatArray, FloatArray]:
        """Residuals and volatilities. Series may share volatility news, so all are filtered together."""
        return self._margin_set.filtered(self._model.modelled_changes)

    @property
    def _copula_rows(self) -> list[int]:
        rows = {name: row for row, name in enumerate(self.risky_names)}
        return [rows[name] for name in self._shown]

    def _descriptive_statistics(self) -> dict[str, Description]:
        return {name: diagnostics.describe(self._changes[name]) for name in self._names}

    def _ljung_box(self) -> dict[str, LjungBox]:
        return {
            name: diagnostics.ljung_box(residuals, self._request.ljung_box_lags, self._margins.get(name))
            for name, residuals in self._residuals.items()
        }

    def _kolmogorov_smirnov(self) -> dict[str, TestResult]:
        return {name: diagnostics.kolmogorov_smirnov(fit) for name, fit in self._shown.items()}

    def _qq_points(self) -> dict[str, QqPoints]:
        return {name: diagnostics.qq_points(fit) for name, fit in self._shown.items()}

    def _volatility_path(self) -> VolatilityPaths | None:
        paths = {
            name: VolatilityPath(
                self._changes[name].tolist(),
                self._filtered[1][self._model.sample.column_of[name]].tolist(),
                fit.residuals.tolist(),
            )
            for name, fit in self._shown.items()
        }
        dates = self._model.sample.dates
        return (
            VolatilityPaths(None if dates is None else dates[1:].astype(str).tolist(), paths)
            if paths
            else None
        )

    def _rank_correlations(self) -> RankCorrelations | None:
        if not self._residuals:
            return None
        rows = np.array([*self._residuals.values()])
        spearman = np.atleast_2d(np.corrcoef(doubled_ranks(rows)))
        return RankCorrelations(tuple(self._residuals), kendall_matrix(rows).tolist(), spearman.tolist())

    def _tail_dependence(self) -> TailCoefficients | None:
        fit = self._model.fitted_copula
        if not (fit and self._shown) or len(self.risky_names) > capacity.MAX_MATRIX_SERIES:
            return None
        if (tails := fit.copula.tail_dependence()) is None:
            return None
        block = np.ix_(self._copula_rows, self._copula_rows)
        return TailCoefficients(tuple(self._shown), tails.lower[block].tolist(), tails.upper[block].tolist())

    def _copula_sample(self) -> CopulaSample | None:
        if (fit := self._model.fitted_copula) is None or not self._shown:
            return None
        copula = fit.copula
        data = copula_data(self._margin_set, self._filtered[0], in_steps(self._model.spec.estimation))
        observed = data.normal_scores[self._copula_rows, -_SAMPLE_DAYS:]
        # Pseudo-random, since Sobol points would look more even than any data.
        draws = Draws(SimulationSpec(sampler="pseudo"), copula.drivers)
        (drawn,) = copula.walk(draws.days(0, observed.shape[1], 1), 1, draws.pseudo)
        samples = observed, drawn[self._copula_rows].astype(float)
        return CopulaSample(
            *(dict(zip(self._shown, each.round(4).tolist(), strict=True)) for each in samples)
        )

    def _copula_standard_errors(self) -> StandardErrors | None:
        model = self._model
        if (dependence := model.fitted_copula) is None:
            return None
        margins, days, estimation = self._margin_set, model.days_of_fit, in_steps(model.spec.estimation)
        closed = closed_days(model.sample.changes[:days, ~margins.riskless], model.spec.copula)
        data = copula_data(margins, self._filtered[0][:, :days], estimation, closed)
        if closed.any() and estimation == "ifm":  # the copula was then fitted to the ranks of the open days
            estimation = "cml"
        return copula_standard_errors(dependence, data, model.spec.copula, estimation)

    def _principal_components(self) -> dict[str, CurveComponents]:
        return curve_components(self._model.sample)
