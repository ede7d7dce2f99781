"""Fitting one series: the model asked for if it holds up, else a named fallback."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.errors import Notice
from copula_risk.margins.garch_fit import fit_garch
from copula_risk.margins.innovations.base import Innovation, ResidualInnovation
from copula_risk.margins.innovations.normal import NormalInnovation
from copula_risk.margins.innovations.registry import INNOVATIONS
from copula_risk.margins.margin import Estimate, Margin
from copula_risk.margins.recursion import Recursion
from copula_risk.margins.spec import MarginSpec

# On a series with many unchanged days the likelihood grows without limit as nu falls to 2 or the variance
# to 0. Such a peak describes the unchanged days and says nothing of the risk.
_COLLAPSED_NU = 2.1
_COLLAPSED_VOLATILITY = 3e-3  # of the series' standard deviation
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class MarginFit:
    margin: Margin
    residuals: FloatArray
    warnings: tuple[Notice, ...] = ()


class _FailedFitError(Exception):
    pass


def fit_margin(name: str, changes: FloatArray, spec: MarginSpec, start: Margin | None = None) -> MarginFit:
    """`start` is the same series' margin on a nearby window."""
    changes = np.ascontiguousarray(changes)
    deviation = float(changes.std())
    if deviation <= _ROUNDING * max(1.0, 1e4 * abs(changes[0])):
        return _riskless(name, changes, spec)
    try:
        return _fit(changes, deviation, spec, start if start and start.spec == spec else None)
    except _FailedFitError as failure:
        reason = str(failure)
    for fallback in _fallbacks(spec):
        try:
            fit = _fit(changes, deviation, fallback, None)
        except _FailedFitError:
            continue
        message = (
            f"The fit of '{name}' {reason}, so it has {fallback.volatility} volatility and "
            f"{fallback.distribution} innovations instead."
        )
        notice = Notice("margin_fallback", message)
        return MarginFit(replace(fit.margin, status="fallback"), fit.residuals, (notice,))
    raise AssertionError("a constant variance fits any series that moves")


def _fallbacks(spec: MarginSpec) -> Iterator[MarginSpec]:
    if spec.distribution != "empirical":
        yield spec.model_copy(update={"distribution": "empirical"})
    yield MarginSpec(
        mean="zero" if spec.mean == "zero" else "constant", volatility="constant", distribution="empirical"
    )


def _fit(changes: FloatArray, deviation: float, spec: MarginSpec, start: Margin | None) -> MarginFit:
    law = INNOVATIONS[spec.distribution]
    estimate = fit_garch(
        changes,
        spec.mean,
        spec.volatility,
        student=spec.distribution == "student",
        quasi=issubclass(law, ResidualInnovation),
        near=None if start is None else start.parameters,
    )
    if not estimate.converged:
        raise _FailedFitError("did not converge")
    if estimate.parameters.get("nu", math.inf) < _COLLAPSED_NU:
        raise _FailedFitError("collapsed to 2 degrees of freedom")
    filtered = estimate.recursion.filter(changes, estimate.start)
    _, next_volatility = estimate.recursion.forecast(filtered.state)
    if not min(filtered.volatility.min(), next_volatility) > _COLLAPSED_VOLATILITY * deviation:
        raise _FailedFitError("collapsed to no variance")
    margin = Margin(
        spec=spec,
        status="converged",
        parameters=estimate.parameters,
        standard_errors=estimate.standard_errors,
        log_likelihood=estimate.log_likelihood,
        recursion=estimate.recursion,
        innovation=_innovation(law, estimate, filtered.residuals),
        start=estimate.start,
        state=filtered.state,
        highest_volatility=max(float(filtered.volatility.max()), next_volatility),
    )
    return MarginFit(margin, filtered.residuals)


def _innovation(law: Any, estimate: Estimate, residuals: FloatArray) -> Innovation:
    if issubclass(law, ResidualInnovation):
        return law.from_residuals(residuals)  # type: ignore[no-any-return]
    return law(**{field.name: estimate.parameters[field.name] for field in fields(law)})  # type: ignore[no-any-return]


def _riskless(name: str, changes: FloatArray, spec: MarginSpec) -> MarginFit:
    recursion = Recursion.of(mu=float(changes.mean()))
    state = recursion.state_at_rest(0.0, 0.0)
    margin = Margin(
        spec,
        "riskless",
        {"mu": recursion.mu},
        {"mu": None},
        None,
        recursion,
        NormalInnovation(),
        state,
        state,
        0.0,
    )
    message = f"Series '{name}' does not vary in the window, so it is treated as riskless."
    return MarginFit(margin, np.zeros(len(changes)), (Notice("riskless_series", message),))
