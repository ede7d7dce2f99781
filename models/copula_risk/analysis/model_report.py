"""A fitted model as a caller sees it: its parameters, and on request the evidence on them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from copula_risk.analysis.evidence import Diagnostics, Evidence, ReportRequest, margins_of
from copula_risk.copulas.base import RANK_BASED, CopulaFit
from copula_risk.errors import Notice, merged
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.margins.margin import Margin, Status
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.filled import FilledData, filled_data
from copula_risk.methods.base import FittedModel
from copula_risk.methods.spec import ModelSpec, echoed

__all__ = ["ModelReport", "ReportRequest", "report_model"]

Parameters = dict[str, float | list[float | None] | list[list[float | None]] | list[str] | None]


@dataclass(frozen=True)
class NextDay:
    mean: float
    volatility: float


@dataclass(frozen=True)
class MarginReport:
    """In the units of decimal changes. A parameter at a bound has no standard error."""

    model: MarginSpec
    status: Status
    parameters: dict[str, float]
    standard_errors: dict[str, float | None]
    quasi_likelihood: bool  # the three figures below are then those of the working distribution
    log_likelihood: float | None
    aic: float | None
    bic: float | None
    forecast: NextDay


@dataclass(frozen=True)
class CopulaReport:
    """The rows and columns of a matrix follow `series`."""

    family: str
    series: tuple[str, ...]
    parameters: Parameters
    fixed: tuple[str, ...]
    structure: dict[str, Any] | None
    standard_errors: Parameters | None
    standard_error_method: str | None
    log_likelihood: float | None
    aic: float | None
    bic: float | None


@dataclass(frozen=True)
class ModelReport:
    """Likelihoods and criteria are those of the `fitted_days`; a roll adds to `days` only."""

    as_of: str | None
    model: ModelSpec
    series: tuple[str, ...]
    days: int
    fitted_days: int | None
    margins: dict[str, MarginReport]
    copula: CopulaReport | None
    parameters: Parameters
    log_likelihood: float | None
    aic: float | None
    bic: float | None
    diagnostics: Diagnostics
    warnings: tuple[Notice, ...]
    filled: FilledData | None = None


def report_model(model: FittedModel, request: ReportRequest | None = None) -> ModelReport:
    evidence = Evidence(model, request or ReportRequest())
    fitted_days, dependence = model.days_of_fit, model.fitted_copula
    margins = {name: _margin_report(margin, fitted_days) for name, margin in margins_of(model).items()}
    copula = None if dependence is None else _copula_report(dependence, fitted_days, evidence)
    log_likelihood, aic, bic = _joint_figures(echoed(model), margins, copula)
    return ModelReport(
        as_of=model.sample.as_of,
        model=echoed(model),
        series=model.sample.names,
        days=model.sample.days,
        fitted_days=fitted_days,
        margins=margins,
        copula=copula,
        parameters=_plain(model.parameters),
        log_likelihood=log_likelihood,
        aic=aic,
        bic=bic,
        diagnostics=evidence.diagnostics(),
        warnings=merged((*model.sample.warnings, *model.warnings, *evidence.warnings)),
        filled=filled_data(model.window),
    )


def _margin_report(margin: Margin, days: int | None) -> MarginReport:
    parameters, errors = dict(margin.parameters), dict(margin.standard_errors)
    if isinstance(margin.innovation, ResidualInnovation):
        extras = {"volatility_scale": (margin.volatility_scale, None), **margin.innovation.estimates}
        for name, (value, error) in extras.items():
            parameters[name], errors[name] = value, error
    if margin.seasonal_scale is not None:
        parameters["seasonal_scale"], errors["seasonal_scale"] = margin.seasonal_scale, None
    return MarginReport(
        model=margin.spec,
        status=margin.status,
        parameters=parameters,
        standard_errors=errors,
        quasi_likelihood=isinstance(margin.innovation, ResidualInnovation),
        log_likelihood=margin.log_likelihood,
        aic=margin.penalised(2),
        bic=None if days is None else margin.penalised(math.log(days)),
        forecast=NextDay(*margin.forecast),
    )


def _copula_report(fit: CopulaFit, days: int | None, evidence: Evidence) -> CopulaReport:
    series = evidence.risky_names
    structure, errors = fit.copula.structure(series), evidence.copula_standard_errors()
    return CopulaReport(
        family=fit.copula.family,
        series=series,
        parameters=_plain(fit.copula.parameters),
        fixed=fit.fixed,
        structure=None if structure is None else dict(structure),
        standard_errors=None if errors is None else _plain(errors.values),
        standard_error_method=None if errors is None else errors.kind,
        log_likelihood=fit.log_likelihood,
        aic=fit.aic,
        bic=None if days is None else fit.bic(days),
    )


def _joint_figures(
    spec: ModelSpec, margins: Mapping[str, MarginReport], copula: CopulaReport | None
) -> list[float | None]:
    """The parts add up to the changes' likelihood only if the copula saw the margins' own distributions."""
    risky = [margin for margin in margins.values() if margin.status != "riskless"]
    if copula is None or spec.estimation in RANK_BASED or any(margin.quasi_likelihood for margin in risky):
        return [None, None, None]
    columns = (
        [getattr(part, name) for part in (*risky, copula)] for name in ("log_likelihood", "aic", "bic")
    )
    return [None if None in column else sum(column) for column in columns]


def _plain(values: Mapping[str, Any]) -> Parameters:
    return {name: _json_value(np.asarray(value)) for name, value in values.items()}


def _json_value(array: NDArray[Any]) -> Any:
    """Numbers, names and lists of them, with null for a number that is not finite."""
    return (
        np.where(np.isfinite(array), array, np.array(None)) if array.dtype.kind == "f" else array
    ).tolist()
