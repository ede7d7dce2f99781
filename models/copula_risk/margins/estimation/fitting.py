"""Fitting each series: the model asked for if it holds up, else a named fallback."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.estimation.assembly import FailedFitError, assemble, riskless_margin
from copula_risk.margins.estimation.maximum_likelihood import estimate_margin
from copula_risk.margins.estimation.selection import first_candidate, select
from copula_risk.margins.estimation.warnings import fit_warnings, one_day_dominates, without_jumps
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.margins.innovations.registry import INNOVATIONS
from copula_risk.margins.margin import Margin, MarginFit
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.sample import EstimationSample
from copula_risk.numerics.moments import standard_deviation

_ROUNDING = 1e-14


def fit_margins(
    sample: EstimationSample, spec: MarginSpec, starts: Sequence[Margin] | None = None
) -> list[MarginFit]:
    """One fit a factor. `starts` are the same factors' margins on a nearby window."""
    _check_size(sample, spec)
    fits = [
        fit_margin(name, sample.changes[:, column], spec, starts[column] if starts else None)
        for column, name in enumerate(sample.names)
    ]
    if unused := [name for name in spec.overrides or () if name not in sample.column_of]:
        message = f"The override of {listed(unused)} is unused: the model covers {listed(sample.names)}."
        fits[0] = replace(fits[0], warnings=(Notice("unused_override", message), *fits[0].warnings))
    return fits


def fit_margin(name: str, changes: FloatArray, spec: MarginSpec, start: Margin | None = None) -> MarginFit:
    """`start` is the same series' margin on a nearby window."""
    changes, asked = np.ascontiguousarray(changes), spec.for_series(name)
    spec = first_candidate(asked) if asked.undecided else asked
    if standard_deviation(changes) <= _ROUNDING * max(1.0, 1e4 * abs(changes[0])):
        warning = Notice(
            "riskless_series", f"Series '{name}' does not vary in the window, so it is treated as riskless."
        )
        return MarginFit(riskless_margin(changes, spec), np.zeros(len(changes)), (warning,))
    if asked.undecided and (chosen := select(asked, lambda each: _attempt(name, changes, each, start))):
        return chosen
    try:
        return _fit(name, changes, spec, start)
    except FailedFitError as failure:
        return _fall_back(name, changes, spec, str(failure))


def resolved_margins(spec: MarginSpec, names: Sequence[str], margins: Sequence[Margin]) -> MarginSpec:
    """`spec`, with what `auto` chose for each series written out as its override."""
    chosen = {
        name: margin.spec.as_override()
        for name, margin in zip(names, margins, strict=True)
        if spec.for_series(name).undecided
    }
    return spec.changed(overrides={**(spec.overrides or {}), **chosen} or None)


def refuse_outdated(names: Sequence[str], margins: Sequence[Margin], new_changes: FloatArray) -> None:
    """`new_changes` has one row a margin."""
    for name, margin, changes in zip(names, margins, new_changes, strict=True):
        if margin.outdated_by(changes):
            cause = "was riskless when the model was fitted, and has moved"
            if not margin.riskless:
                cause = f"has jumped further than its {margin.spec.volatility} volatility can follow"
            raise InputError("refit_required", f"Series '{name}' {cause}. Refit.", "/history")


def _fit(name: str, changes: FloatArray, spec: MarginSpec, start: Margin | None) -> MarginFit:
    near = start.parameters if start and start.spec == spec and start.status == "converged" else None
    distribution = INNOVATIONS[spec.distribution]
    fitted_distribution = (
        distribution.working_distribution
        if issubclass(distribution, ResidualInnovation)
        else spec.distribution
    )
    if (
        fitted_distribution == "normal"
        and spec.distribution != fitted_distribution
        and one_day_dominates(changes)
    ):
        raise FailedFitError("was bent by one day that holds most of the variance")
    estimate, rescued = estimate_margin(changes, spec, fitted_distribution, near)
    fit = assemble(changes, spec, estimate, fitted_distribution)
    warnings = list(fit_warnings(name, changes, estimate.parameters, fitted_distribution))
    if rescued:
        message = f"The fast fit of '{name}' did not converge, so a slower method fitted the same model."
        warnings.append(Notice("fitter_fallback", message))
    return MarginFit(fit.margin, fit.residuals, tuple(warnings))


def _attempt(name: str, changes: FloatArray, spec: MarginSpec, start: Margin | None) -> MarginFit | None:
    try:
        return _fit(name, changes, spec, start)
    except FailedFitError:
        return None


def _fall_back(name: str, changes: FloatArray, spec: MarginSpec, reason: str) -> MarginFit:
    """Unchanged days cannot collapse a Gaussian fit, and jumps bend it unless they are cut down.

    Only the estimate is spared them: the volatility and the innovations see every change in full.
    """
    calm = without_jumps(changes)
    for fallback in _fallbacks(spec):
        with suppress(FailedFitError):
            fit = assemble(changes, fallback, estimate_margin(calm, fallback, "normal", None)[0], "normal")
            message = (
                f"The fit of '{name}' {reason}, so it has a robust Gaussian fit instead, with the mean "
                f"'{fallback.mean}', the volatility '{fallback.volatility}' and 'evt' innovations."
            )
            warning = Notice("margin_fallback", message)
            return MarginFit(replace(fit.margin, status="fallback"), fit.residuals, (warning,))
    raise AssertionError("a constant variance fits any series that moves")


def _fallbacks(spec: MarginSpec) -> Iterable[MarginSpec]:
    """Give up the likelihood's distribution first, then the rarer dynamics, then all dynamics."""
    mean = "zero" if spec.mean == "zero" else "constant"
    plainer = ("constant",) if spec.volatility == "constant" else ("garch", "constant")
    specs = [MarginSpec(mean=mean, volatility=volatility, distribution="evt") for volatility in plainer]
    return dict.fromkeys([spec.changed(distribution="evt"), *specs])


def _check_size(sample: EstimationSample, spec: MarginSpec) -> None:
    searched = sum(bool(spec.for_series(name).undecided) for name in sample.names)
    if searched * sample.days > capacity.MAX_AUTO_MARGIN_CELLS:
        message = (
            f"'auto' margins serve up to {capacity.MAX_AUTO_MARGIN_CELLS:,} series × days, "
            f"not {searched:,} × {sample.days:,}. "
            "Shorten the window, name a model, or ask for 'auto' in a few overrides."
        )
        raise InputError("limit_exceeded", message, "/model/margins")
