"""Full maximum likelihood: the margins and the copula at once, from their two-step estimates."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Literal, NoReturn

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray
from copula_risk.copulas.base import Copula, CopulaFit, Estimation
from copula_risk.copulas.correlation import REPAIRED
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.free_parameters import FreeParameters
from copula_risk.copulas.registry import FAMILIES
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.estimation.assembly import FailedFitError, assemble
from copula_risk.margins.estimation.likelihood import MarginLikelihood
from copula_risk.margins.innovations.base import ParametricInnovation
from copula_risk.margins.innovations.registry import INNOVATIONS, PARAMETRIC_DISTRIBUTIONS
from copula_risk.margins.margin import MarginFit
from copula_risk.margins.margin_set import MarginSet, MarginSetFit
from copula_risk.margins.mean.models import SHRUNK
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.models import PANEL_OPTIONS
from copula_risk.market.sample import EstimationSample
from copula_risk.numerics.constrained_likelihood import covariance, maximise_constrained
from copula_risk.numerics.differences import forward_differences

ModelEstimation = Literal[Estimation, "full_ml"]

_SCORE_PROBE = 1e-7


def in_steps(estimation: ModelEstimation) -> Estimation:
    """The two-step estimation that this one is, or starts from."""
    return "ifm" if estimation == "full_ml" else estimation


def check_full_likelihood(sample: EstimationSample, margins: MarginSpec, copula: CopulaSpec) -> None:
    """Refuse, before any work, what can be foreseen."""
    distributions = {margins.for_series(name).distribution for name in sample.names}
    if without := sorted(distributions.intersection(INNOVATIONS).difference(PARAMETRIC_DISTRIBUTIONS)):
        _refuse(
            f"{listed(without)} innovations have no likelihood", f"one of {listed(PARAMETRIC_DISTRIBUTIONS)}"
        )
    if any(model.in_panel or model.mean == SHRUNK for model in map(margins.for_series, sample.names)):
        _refuse(
            "these margins are estimated in steps", f"no '{SHRUNK}' mean and none of {listed(PANEL_OPTIONS)}"
        )
    if copula.dynamics != "static":
        _refuse("a dynamic copula is estimated in steps", "'static' dynamics")
    if copula.family in FAMILIES and not FAMILIES[copula.family].offers_full_ml():
        _refuse_family(copula.family)
    _check_size(sample, copula.family)


def refit_jointly(
    sample: EstimationSample, margins: MarginSetFit, dependence: CopulaFit
) -> tuple[MarginSetFit, CopulaFit]:
    """A margin that fell back on its own residuals stays as it is."""
    fits = margins.each()
    if sum(not fit.margin.riskless for fit in fits) < 2:
        return margins, dependence
    if dependence.log_likelihood is None or (
        dependence.copula.parameter_count and not dependence.copula.domains
    ):
        _refuse_family(dependence.copula.family)
    _check_size(sample, dependence.copula.family)  # `auto` has chosen by now
    if REPAIRED in dependence.warnings:
        _refuse("a series repeats others, so the joint likelihood has no maximum", "a history without it")
    likelihood = JointLikelihood(sample.changes, fits, dependence)
    point, converged = maximise_constrained(likelihood, likelihood.start)
    try:
        if not converged:
            raise FailedFitError("did not converge")
        fits, dependence = likelihood.fits(point)
    except FailedFitError as failure:
        message = f"The joint fit {failure}, so the estimates are those of 'ifm'."
        warning = Notice("full_ml_fallback", message, severity="info")
        return margins, replace(dependence, warnings=(*dependence.warnings, warning))
    moved = MarginSet.of([fit.margin for fit in fits])
    return replace(margins, margins=moved, residuals=np.array([fit.residuals for fit in fits])), dependence


class JointLikelihood:
    """A point holds each margin's own point in turn, then the copula's free parameters."""

    def __init__(self, changes: FloatArray, fits: Sequence[MarginFit], dependence: CopulaFit) -> None:
        self._changes, self._fits, self._dependence = np.ascontiguousarray(changes.T), fits, dependence
        risky = [column for column, fit in enumerate(fits) if not fit.margin.riskless]
        self._scores = np.array([fits[c].margin.innovation.scores(fits[c].residuals) for c in risky])
        self._columns = [c for c in risky if isinstance(fits[c].margin.innovation, ParametricInnovation)]
        self._rows = [risky.index(column) for column in self._columns]
        self._margins = [MarginLikelihood(self._changes[c], fits[c].margin.spec) for c in self._columns]
        self.free = FreeParameters(dependence.copula, dependence.fixed)
        starts = [
            margin.point_of(fits[column].margin.parameters)
            for margin, column in zip(self._margins, self._columns, strict=True)
        ]
        ends = [0, *accumulate(map(len, starts))]
        self._parts = list(zip(self._margins, (slice(*pair) for pair in pairwise(ends)), strict=True))
        self.copula_place = slice(ends[-1], None)
        self.start = np.concatenate([*starts, self.free.vector])
        self.bounds = np.hstack([*(margin.bounds for margin in self._margins), self.free.bounds])
        smooth = np.zeros(len(self.free.vector), bool)
        self.kinked = np.concatenate([*(margin.kinked for margin in self._margins), smooth])

    def has_cusps(self, point: FloatArray) -> bool:
        return any(margin.has_cusps(point[place]) for margin, place in self._parts)

    def daily(self, point: FloatArray) -> FloatArray:
        of_margins, data = self._through_margins(point)
        return of_margins + self._log_density(point[self.copula_place], data)

    def daily_scores(self, point: FloatArray) -> FloatArray:
        """A margin acts on the copula only through its own normal scores, which saves most evaluations."""
        _, data = self._through_margins(point)
        copula = self.free.copula(point[self.copula_place])
        base, blocks = copula.log_density(data), []
        for row, (margin, place) in zip(self._rows, self._parts, strict=True):
            probes, moved = np.copysign(_SCORE_PROBE, -data.normal_scores[row]), data.normal_scores.copy()
            moved[row] += probes  # inwards, since scores are cut off at their limit
            by_score = (copula.log_density(CopulaData(moved)) - base) / probes
            derivatives = forward_differences(margin.daily_with_normal_scores, point[place])
            blocks.append(derivatives[:, 0] + by_score * derivatives[:, 1])
        blocks.append(
            forward_differences(lambda vector: self._log_density(vector, data), point[self.copula_place])
        )
        return np.concatenate(blocks)

    def slack(self, point: FloatArray) -> list[float]:
        return [each for margin, place in self._parts for each in margin.slack(point[place])]

    def fits(self, point: FloatArray) -> tuple[list[MarginFit], CopulaFit]:
        spread, fits = covariance(self, point), list(self._fits)
        for column, (margin, place) in zip(self._columns, self._parts, strict=True):
            estimate = margin.estimate(point[place], spread[place, place], converged=True)
            fit = assemble(self._changes[column], margin.spec, estimate, margin.spec.distribution)
            fits[column] = replace(fit, warnings=fits[column].warnings)
        copula = self.free.copula(point[self.copula_place])
        value = float(copula.log_density(self._through_margins(point)[1]).sum())
        return fits, replace(self._dependence, copula=copula, log_likelihood=value)

    def _through_margins(self, point: FloatArray) -> tuple[FloatArray, CopulaData]:
        total, scores = np.zeros(self._scores.shape[1]), self._scores.copy()
        for row, (margin, place) in zip(self._rows, self._parts, strict=True):
            daily, scores[row] = margin.daily_with_normal_scores(point[place])
            total += daily
        return total, CopulaData(np.nan_to_num(scores))

    def _log_density(self, vector: FloatArray, data: CopulaData) -> FloatArray:
        try:
            return self.free.copula(vector).log_density(data)
        except np.linalg.LinAlgError:  # a trial step to a matrix that rounds to singular
            return np.full(data.days, -np.inf)


def _check_size(sample: EstimationSample, family: str) -> None:
    series = FAMILIES.get(family, Copula).full_ml_series
    cells = series * capacity.MAX_FULL_ML_DAYS
    if len(sample.names) > series or sample.changes.size > cells:
        reason = (
            f"with the {family} copula it serves up to {series} series and {cells:,} series × days, "
            f"not {len(sample.names)} × {sample.days:,}"
        )
        _refuse(reason, "fewer series or a shorter window", "limit_exceeded")


def _refuse_family(name: str) -> NoReturn:
    others = [other for other, family in FAMILIES.items() if family.offers_full_ml()]
    _refuse(
        f"the {name} copula has no parameters to move with the margins", f"a family like {listed(others)}"
    )


def _refuse(reason: str, alternative: str, code: str = "unsupported_estimation") -> NoReturn:
    message = f"'full_ml' cannot serve here: {reason}. Use 'ifm' or 'cml', or else {alternative}."
    raise InputError(code, message, "/model/estimation")
