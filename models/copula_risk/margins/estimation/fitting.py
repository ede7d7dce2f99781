"""Fitting the margins: the model asked for if it holds up, else a named fallback."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from copula_risk import capacity
from copula_risk.arrays import BoolArray, FloatArray, IntArray
from copula_risk.errors import InputError, Notice, listed
from copula_risk.margins.estimation.assembly import FailedFitError, assemble, riskless_margin
from copula_risk.margins.estimation.maximum_likelihood import estimate_margin
from copula_risk.margins.estimation.panel_fit import fit_panels
from copula_risk.margins.estimation.selection import first_candidate, select
from copula_risk.margins.estimation.warnings import (
    fit_warnings,
    one_day_dominates,
    peg_warnings,
    without_jumps,
)
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.margins.innovations.registry import INNOVATIONS
from copula_risk.margins.margin import Margin, MarginFit
from copula_risk.margins.margin_set import MarginSet, MarginSetFit
from copula_risk.margins.mean.drift import Drift
from copula_risk.margins.mean.models import SHRUNK
from copula_risk.margins.panel import Panel
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.seasons import Seasons
from copula_risk.market.sample import EstimationSample

_ROUNDING = 1e-14


def fit_margin_set(
    sample: EstimationSample, spec: MarginSpec, start: Sequence[Margin] | None = None
) -> MarginSetFit:
    """`start` holds the same series' margins on a nearby window."""
    names, changes = sample.names, sample.changes
    rows_of = _rows_by_model(sample, spec)
    _check_size(sample.days, sum(len(rows) for model, rows in rows_of.items() if model.undecided))
    residuals, alone, panels = np.empty(changes.T.shape), np.ones(len(names), bool), []
    for model, rows in rows_of.items():
        if model.in_panel and len(varying := rows[_varies(changes)[rows]]):
            for panel, own in fit_panels(changes, varying, sample.absolute, model):
                residuals[panel.rows], alone[panel.rows] = own, False
                panels.append(_with_seasons(panel, own, sample))
    before = MarginSet.of(start or ())
    starts = dict(zip(before.single_rows, before.singles, strict=True))
    fits, chosen = [], {}
    for row in np.flatnonzero(alone).tolist():
        model = spec.for_series(names[row])
        fits.append(fit := fit_margin(names[row], changes[:, row], model, starts.get(row)))
        residuals[row] = fit.residuals
        if model.undecided:
            chosen[names[row]] = fit.margin.spec.as_override(spec)
    warnings = (
        *_unused_overrides(sample, spec),
        *peg_warnings(names, panels),
        *(warning for fit in fits for warning in fit.warnings),
    )
    resolved = spec.changed(overrides={**(spec.overrides or {}), **chosen} or None)
    return MarginSetFit(
        MarginSet(tuple(panels), tuple(fit.margin for fit in fits)), residuals, warnings, resolved
    )


def fit_margin(name: str, changes: FloatArray, spec: MarginSpec, start: Margin | None = None) -> MarginFit:
    """One series by itself. `start` is its margin on a nearby window."""
    changes, asked = np.ascontiguousarray(changes), spec.for_series(name)
    spec = first_candidate(asked) if asked.undecided else asked
    if not _varies(changes):
        message = (
            f"Series '{name}' does not vary in the window, so it is treated as riskless. If it can move, "
            "as a peg can, use a longer window or a stress test."
        )
        warning = Notice("riskless_series", message, (name,))
        return MarginFit(riskless_margin(changes, spec), np.zeros(len(changes)), (warning,))
    if asked.in_panel:
        raise TypeError("margins with these options are fitted by fit_margin_set")
    if asked.mean == SHRUNK:
        return _with_clear_drift(name, changes, asked, start)
    if asked.undecided and (chosen := select(asked, lambda each: _attempt(name, changes, each, start))):
        return chosen
    try:
        return _fit(name, changes, spec, start)
    except FailedFitError as failure:
        return _fall_back(name, changes, spec, str(failure))


def _with_seasons(panel: Panel, residuals: FloatArray, sample: EstimationSample) -> Panel:
    free_prices = ~(panel.absolute | panel.unchanged.pegged)
    if sample.dates is None or not (panel.spec.seasons and panel.spec.shared_news and free_prices.any()):
        return panel
    firsts = 0 if sample.unlisted_days is None else sample.unlisted_days[panel.rows]
    known = free_prices & (np.arange(sample.days)[:, None] >= firsts)
    return replace(panel, seasons=Seasons.fit(residuals, sample.dates[1:], known))


def _with_clear_drift(name: str, changes: FloatArray, spec: MarginSpec, start: Margin | None) -> MarginFit:
    """The model without a mean is fitted to the shocks, and the drift is then put in its recursion."""
    first = Drift.where_clear(changes[:, None])
    shocks, last = first.filter(changes[:, None])
    near = start and replace(start, spec=start.spec.changed(mean="zero"))
    fit = fit_margin(name, shocks[:, 0], spec.changed(mean="zero"), near)
    margin, (mean, mean_state), drift = fit.margin, last.as_arma(0), last.parameters(0)
    drifting = replace(
        margin,
        spec=margin.spec.changed(mean=SHRUNK),
        parameters={**drift, **margin.parameters},
        standard_errors={**dict.fromkeys(drift), **margin.standard_errors},
        recursion=replace(margin.recursion, mu=mean.mu, ar=mean.ar, ma=mean.ma),
        start=replace(margin.start, mean=first.as_arma(0)[1]),
        state=replace(margin.state, mean=mean_state),
    )
    return replace(fit, margin=drifting)


def _varies(changes: FloatArray) -> BoolArray:
    """Days come first."""
    centred = changes - changes.sum(axis=0) / len(changes)
    deviations = np.sqrt(np.einsum("t...,t...->...", centred, centred) / len(changes))
    return np.asarray(deviations > _ROUNDING * np.maximum(1.0, 1e4 * np.abs(changes[0])))


def _rows_by_model(sample: EstimationSample, spec: MarginSpec) -> dict[MarginSpec, IntArray]:
    if spec.overrides is None:
        return {spec: np.arange(len(sample.names))}
    common, rows = spec.changed(overrides=None), defaultdict(list)
    for row, name in enumerate(sample.names):
        rows[spec.for_series(name) if name in spec.overrides else common].append(row)
    return {model: np.array(own) for model, own in rows.items()}


def _unused_overrides(sample: EstimationSample, spec: MarginSpec) -> tuple[Notice, ...]:
    unused = [name for name in spec.overrides or () if name not in sample.column_of]
    if not unused:
        return ()
    message = f"The override of {listed(unused)} is unused: the model covers {listed(sample.names)}."
    return (Notice("unused_override", message + " Check the spelling.", tuple(unused), "info"),)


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
        warnings.append(Notice("fitter_fallback", message, (name,), "info"))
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
                f"'{fallback.mean}', the volatility '{fallback.volatility}' and 'evt' innovations. Check its "
                "history for stale or bad prices, or use the default margins."
            )
            warning = Notice("margin_fallback", message, (name,))
            return MarginFit(replace(fit.margin, status="fallback"), fit.residuals, (warning,))
    raise AssertionError("a constant variance fits any series that moves")


def _fallbacks(spec: MarginSpec) -> Iterable[MarginSpec]:
    """Give up the likelihood's distribution first, then the rarer dynamics, then all dynamics."""
    mean = "zero" if spec.mean == "zero" else "constant"
    plainer = ("constant",) if spec.volatility == "constant" else ("garch", "constant")
    specs = [MarginSpec(mean=mean, volatility=volatility, distribution="evt") for volatility in plainer]
    return dict.fromkeys([spec.changed(distribution="evt"), *specs])


def _check_size(days: int, searched: int) -> None:
    if searched * days > capacity.MAX_AUTO_MARGIN_CELLS:
        message = (
            f"'auto' margins serve up to {capacity.MAX_AUTO_MARGIN_CELLS:,} series × days, "
            f"not {searched:,} × {days:,}. "
            "Shorten the window, name a model, or ask for 'auto' in a few overrides."
        )
        raise InputError("limit_exceeded", message, "/model/margins")
