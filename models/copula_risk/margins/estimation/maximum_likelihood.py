"""Finding the maximum of a margin's likelihood, by the fastest route that its model allows."""

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.margins.estimation import arch_fit, garch_fit
from copula_risk.margins.estimation.likelihood import MarginLikelihood
from copula_risk.margins.margin import Estimate
from copula_risk.margins.ranges import Values
from copula_risk.margins.spec import MarginSpec
from copula_risk.numerics.constrained_likelihood import covariance, log_likelihood, maximise_constrained


def estimate_margin(
    changes: FloatArray, spec: MarginSpec, distribution: str, near: Values | None
) -> tuple[Estimate, bool]:
    """The estimate under the parametric `distribution`, and whether the compiled fitter failed on the way."""
    quasi = distribution == "normal" and spec.distribution != distribution
    working = (
        spec if spec.distribution == distribution else spec.model_copy(update={"distribution": distribution})
    )
    if not _is_compiled(working):
        return estimate_general(changes, working, near, quasi=quasi), False
    if (estimate := estimate_compiled(changes, working, near, quasi=quasi)).converged:
        return estimate, False
    return estimate_general(changes, working, None, quasi=quasi), True


def estimate_compiled(changes: FloatArray, spec: MarginSpec, near: Values | None, *, quasi: bool) -> Estimate:
    student = spec.distribution == "student"
    return garch_fit.fit_garch(changes, spec.mean, spec.volatility, student=student, quasi=quasi, near=near)


def estimate_general(changes: FloatArray, spec: MarginSpec, near: Values | None, *, quasi: bool) -> Estimate:
    """Maximise the exact likelihood from `near`, or else from the best estimate of a neighbouring model.

    The last steps are ours even where arch has the model, so that every likelihood covers the same days from
    the same start, and any two can be compared.
    """
    likelihood = MarginLikelihood(changes, spec)
    point, converged = np.empty(0), False
    if near is not None:
        point, converged = maximise_constrained(likelihood, likelihood.point_of(near))
    if not converged:
        for start in sorted(_cold_starts(likelihood), key=lambda start: -log_likelihood(likelihood, start)):
            point, converged = maximise_constrained(likelihood, start)
            if converged:
                break
    spread = covariance(likelihood, point, quasi=quasi) if converged else np.diag(0 * point)
    return likelihood.estimate(point, spread, converged)


def _cold_starts(likelihood: MarginLikelihood) -> list[FloatArray]:
    spec, changes = likelihood.spec, likelihood.scaled_changes
    shared_volatility = spec.volatility in garch_fit.VOLATILITIES
    nested = garch_fit.fit_garch(
        changes,
        spec.mean if spec.mean in garch_fit.MEANS else "ar1",
        spec.volatility if shared_volatility else "garch",
        student=spec.distribution != "normal",
    ).parameters
    neutral = {name: nested[name] for name in ("mu", "phi", "nu") if name in nested}
    starts: list[Values] = [neutral, *([nested] if shared_volatility else [])]
    # For a compiled model we are here only because its own fitter failed.
    if spec.volatility in arch_fit.PROCESSES and (_is_compiled(spec) or not _has_compiled_volatility(spec)):
        starts.append(arch_fit.fit_with_arch(changes, spec))
    return [likelihood.point(start) for start in starts]


def _is_compiled(spec: MarginSpec) -> bool:
    return (
        spec.mean in garch_fit.MEANS
        and _has_compiled_volatility(spec)
        and spec.distribution in ("normal", "student")
    )


def _has_compiled_volatility(spec: MarginSpec) -> bool:
    return spec.volatility in garch_fit.VOLATILITIES and spec.orders == (1, 1)
