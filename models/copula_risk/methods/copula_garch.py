"""The copula-GARCH model: a margin for each factor, and a copula of their innovations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray
from copula_risk.codec import stored, stored_as
from copula_risk.copulas.base import RANK_BASED, CopulaFit, Estimation
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.errors import Notice
from copula_risk.margins.estimation.fitting import fit_margins, refuse_outdated, resolved_margins
from copula_risk.margins.innovations.base import Innovation
from copula_risk.margins.innovations.empirical import EmpiricalInnovation
from copula_risk.margins.margin import Margin, MarginFit
from copula_risk.market.sample import EstimationSample
from copula_risk.market.window import MarketWindow
from copula_risk.methods.base import FittedModel
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.defaults import DEFAULT_COPULA, DEFAULT_MARGINS
from copula_risk.methods.full_likelihood import check_full_likelihood, fit_jointly, in_steps
from copula_risk.numerics.ranks import rank_scores
from copula_risk.simulation.engine import simulate
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec


@stored("copula_garch_model")
@dataclass(frozen=True, eq=False)
class CopulaGarchModel(FittedModel):
    summary = "A volatility model for each series, and a copula of their innovations."
    options: ClassVar[Mapping[str, Any]] = {
        "margins": DEFAULT_MARGINS,
        "copula": DEFAULT_COPULA,
        "estimation": "ifm",
    }

    margins: tuple[Margin, ...]
    dependence: CopulaFit  # of the margins that are not riskless
    fitted_days: int
    # They place new residuals for a dynamic copula that was fitted to ranks.
    rank_distributions: tuple[Innovation, ...] = field(default=(), metadata=stored_as("rank_laws"))

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        jointly = spec.estimation == "full_ml"
        if jointly:
            check_full_likelihood(window.sample, spec.margins, spec.copula)
        fits = fit_margins(window.sample, spec.margins, None if start is None else start.margins)
        margins = tuple(fit.margin for fit in fits)
        risky = [fit for fit in fits if not fit.margin.riskless]
        near = start.dependence.copula if start and risky_rows(start.margins) == risky_rows(margins) else None
        estimation = in_steps(spec.estimation)
        # The empirical copula reproduces closed days as they are; a likelihood is misled by them.
        by_likelihood = spec.copula.family == "auto" or spec.copula.copula_class.has_density
        closed = closed_days(window.sample, margins) & by_likelihood
        dependence = fit_copula(copula_data(risky, estimation, closed), spec.copula, estimation, near)
        if jointly:
            fits, dependence = fit_jointly(window.sample, fits, dependence)
            margins = tuple(fit.margin for fit in fits)
        rank_distributions: tuple[Innovation, ...] = ()
        if dependence.copula.dynamic and (spec.estimation in RANK_BASED or closed.any()):
            rank_distributions = tuple(EmpiricalInnovation.from_residuals(fit.residuals) for fit in risky)
        warnings = (*(each for fit in fits for each in fit.warnings), *dependence.warnings)
        if closed.any():
            message = (
                f"On {closed.sum()} of {window.sample.days} days no series moves, so the copula is fitted "
                "to the ranks of the other days. If the markets were closed, remove those rows from the "
                "history."
            )
            warnings += (Notice("unchanged_days", message),)
        chosen = {
            "margins": resolved_margins(spec.margins, window.sample.names, margins),
            "copula": dependence.chosen or spec.copula,
        }
        spec = spec.model_copy(update=chosen)
        return cls(spec, window, warnings, margins, dependence, window.sample.days, rank_distributions)

    def advanced(self, window: MarketWindow, new_days: int) -> Self:
        new_changes = window.sample.changes[window.sample.days - new_days :].T
        refuse_outdated(window.sample.names, self.margins, new_changes)
        margins, residuals = zip(*map(Margin.advanced, self.margins, new_changes), strict=True)
        dependence = self.dependence
        if dependence.copula.dynamic:
            rows = risky_rows(margins)
            distributions = self.rank_distributions or [margins[row].innovation for row in rows]
            scores = np.array(
                [
                    distribution.scores(residuals[row])
                    for distribution, row in zip(distributions, rows, strict=True)
                ]
            )
            dependence = replace(dependence, copula=dependence.copula.advanced(CopulaData(scores)))
        return replace(self, window=window, margins=margins, dependence=dependence)

    @property
    def fitted_margins(self) -> Sequence[Margin]:
        return self.margins

    @property
    def fitted_copula(self) -> CopulaFit:
        return self.dependence

    @property
    def days_of_fit(self) -> int:
        return self.fitted_days

    def scenarios(self, horizon_days: int, simulation: SimulationSpec) -> Scenarios:
        return simulate(self.sample, self.margins, self.dependence.copula, horizon_days, simulation)


def closed_days(sample: EstimationSample, margins: Sequence[Margin]) -> BoolArray:
    """Days on which three or more risky series all stand still, as when holidays repeat the last price.

    A few of them are enough to drive a Student likelihood's correlations toward one.
    """
    rows = risky_rows(margins)
    closed = np.asarray(~sample.changes[:, rows].any(axis=1))
    return closed & (len(rows) >= 3 and sample.days - int(closed.sum()) >= capacity.MIN_OBSERVATIONS // 2)


def copula_data(
    fits: Sequence[MarginFit], estimation: Estimation, closed: BoolArray | None = None
) -> CopulaData:
    """The margins' residuals as a copula sees them: by rank, or through each fitted distribution."""
    if not fits:
        return CopulaData(np.empty((0, 0)))
    if closed is not None and closed.any():
        return CopulaData(rank_scores(np.array([fit.residuals[~closed] for fit in fits])))
    if estimation in RANK_BASED:
        return CopulaData(rank_scores(np.array([fit.residuals for fit in fits])))
    return CopulaData(np.array([fit.margin.innovation.scores(fit.residuals) for fit in fits]))


def risky_rows(margins: Sequence[Margin]) -> list[int]:
    return [row for row, margin in enumerate(margins) if not margin.riskless]
