"""From an estimate to a margin, unless the estimate says nothing of the risk."""

import math
from dataclasses import replace

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.margins.estimation.warnings import without_jumps
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.margins.innovations.normal import NormalInnovation
from copula_risk.margins.innovations.registry import INNOVATIONS, PARAMETRIC_DISTRIBUTIONS
from copula_risk.margins.margin import EXPLODED_VOLATILITY, Estimate, Margin, MarginFit
from copula_risk.margins.recursion import LOG_VARIANCE, Recursion, State
from copula_risk.margins.spec import MarginSpec
from copula_risk.numerics.moments import standard_deviation

# On a series with many unchanged days the likelihood grows without limit as the variance falls to 0. Such a
# maximum describes the unchanged days only.
_COLLAPSED_VOLATILITY = 3e-3  # of the series' standard deviation


class FailedFitError(Exception):
    """Its text completes "The fit …"."""


def assemble(
    changes: FloatArray, spec: MarginSpec, estimate: Estimate, fitted_distribution: str
) -> MarginFit:
    """`fitted_distribution` is that of the likelihood, which one taken from the residuals replaces."""
    filtered = estimate.recursion.filter(changes, estimate.start)
    _, next_volatility = estimate.recursion.forecast(filtered.state)
    spread = min(filtered.volatility.min(), next_volatility) / _COLLAPSED_VOLATILITY
    if (
        spread <= standard_deviation(changes) and spread <= without_jumps(changes).std()
    ):  # the second is dearer
        raise FailedFitError("collapsed to no variance")
    if not estimate.converged:
        raise FailedFitError("did not converge")
    highest = max(float(filtered.volatility.max()), next_volatility)
    if not highest < EXPLODED_VOLATILITY * np.abs(changes).max():
        raise FailedFitError("gave a volatility far above any change seen")
    innovation = PARAMETRIC_DISTRIBUTIONS[fitted_distribution].of(estimate.parameters)
    if innovation.collapsed:
        raise FailedFitError("collapsed to a spike with a barely finite variance")
    margin = Margin(
        spec=spec,
        status="converged",
        parameters=estimate.parameters,
        standard_errors=estimate.standard_errors,
        log_likelihood=estimate.log_likelihood,
        recursion=estimate.recursion,
        innovation=innovation,
        start=estimate.start,
        state=filtered.state,
        highest_volatility=highest,
    )
    distribution = INNOVATIONS[spec.distribution]
    if not issubclass(distribution, ResidualInnovation):
        return MarginFit(margin, filtered.residuals)
    own = distribution.from_residuals(filtered.residuals)
    return MarginFit(_standardised(margin, own), filtered.residuals / own.moments[1])


def riskless_margin(changes: FloatArray, spec: MarginSpec) -> Margin:
    recursion = Recursion.of(mu=float(changes.mean()))
    state = recursion.state_at_rest(0.0, 0.0)
    return Margin(
        spec=spec,
        status="riskless",
        parameters={"mu": recursion.mu},
        standard_errors={"mu": None},
        log_likelihood=None,
        recursion=recursion,
        innovation=NormalInnovation(),
        start=state,
        state=state,
        highest_volatility=0.0,
    )


def _standardised(margin: Margin, distribution: ResidualInnovation) -> Margin:
    """The same model, with the distribution's standard deviation moved into the volatility.

    Residuals need not have unit variance: those of an EWMA seldom do, and one jump can hold most of it.
    Standardising the distribution alone would then move every quantile of the changes.
    """
    factor, old = distribution.moments[1], margin.recursion
    if old.power == LOG_VARIANCE:
        shift = 2 * math.log(factor)
        omega = old.omega + shift * (1 - float(old.beta.sum()))
        weight, stretch, offsets = factor, 1.0, shift * old.beta[::-1].cumsum()[::-1]
    else:
        weight = stretch = factor**old.power
        omega, offsets = old.omega * stretch, np.zeros(1)
    start, state = (State(each.mean, each.level * stretch + offsets) for each in (margin.start, margin.state))
    return replace(
        margin,
        recursion=replace(old, omega=omega, alpha=old.alpha * weight, alpha_gamma=old.alpha_gamma * weight),
        innovation=distribution.divided(factor),
        start=start,
        state=state,
        highest_volatility=margin.highest_volatility * factor,
        volatility_scale=factor,
    )
