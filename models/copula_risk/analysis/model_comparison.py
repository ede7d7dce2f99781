"""Copulas fitted to the same margins, ranked, and on request tested."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
from pydantic import BeforeValidator, Field

from copula_risk import capacity
from copula_risk.codec import stored
from copula_risk.copulas.base import Estimation
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.inference.fitting import (
    Candidate,
    check_copula,
    default_candidates,
    fit_copula,
    ranked,
)
from copula_risk.copulas.inference.goodness_of_fit import GoodnessOfFit, berg_bakken_test
from copula_risk.copulas.inference.tail_distance import TailDistance, tail_distances
from copula_risk.copulas.spec import DEFAULT_CRITERION, CopulaSpec, Criterion
from copula_risk.errors import InputError, Notice, merged
from copula_risk.margins.margin_set import MarginSet
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.spec import WindowSpec
from copula_risk.market.window import MarketWindow
from copula_risk.methods.base import FittedModel
from copula_risk.methods.defaults import DEFAULT_MARGINS
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.joint import closed_days, copula_data
from copula_risk.methods.spec import ModelSpec
from copula_risk.spec import Flag, Integer, Spec

_CRITERIA: tuple[Criterion, ...] = ("bic", "aic", "tail_distance")
_DYNAMIC_COST = 200  # its replications are drawn a day at a time


class SharedModel(WindowSpec):
    """What all the candidates have in common."""

    margins: MarginSpec = Field(DEFAULT_MARGINS, description="Fitted once.")
    estimation: Estimation = Field("ifm", description="How each copula is fitted.")

    @property
    def margins_only(self) -> ModelSpec:
        return ModelSpec(**dict(self), copula=CopulaSpec(family="independence"))


def _named(value: Any) -> Any:
    return {"family": value} if isinstance(value, str) else value


_Copula = Annotated[CopulaSpec, BeforeValidator(_named, json_schema_input_type=CopulaSpec | str)]


class ComparisonRequest(Spec):
    model: SharedModel = Field(SharedModel(), description="The margins, the estimation and the window.")
    copulas: tuple[_Copula, ...] | None = Field(
        None,
        min_length=1,
        max_length=capacity.MAX_COMPARED_COPULAS,
        description="Each a model's `copula`, or a family's name; those that `auto` tries if absent.",
    )
    criterion: Criterion = Field(DEFAULT_CRITERION, description="What orders the ranking; lower is better.")
    goodness_of_fit: Flag = Field(
        False, description="Add the Berg-Bakken test, which refits each many times."
    )
    replications: Integer = Field(
        200, ge=19, le=capacity.MAX_REPLICATIONS, description="Of that test's bootstrap."
    )
    seed: Integer = Field(0, ge=0, lt=2**63, description="Of that test's bootstrap.")


@dataclass(frozen=True)
class RankedCopula:
    name: str
    copula: CopulaSpec
    ranks: dict[str, int | None]  # by each criterion, from 1
    parameters: dict[str, Any]
    structure: dict[str, Any] | None
    parameter_count: int
    log_likelihood: float | None
    aic: float | None
    bic: float | None
    tail_distance: float | None
    tail_distances: tuple[TailDistance, ...]
    goodness_of_fit: GoodnessOfFit | None
    warnings: tuple[Notice, ...]


@dataclass(frozen=True)
class ModelComparison:
    """The best copula comes first. A figure that a copula does not have is null, and its warnings say why."""

    as_of: str | None
    model: SharedModel
    series: tuple[str, ...]
    days: int
    criterion: Criterion
    ranking: tuple[RankedCopula, ...]
    warnings: tuple[Notice, ...]


@stored("assessed_copula")
@dataclass(frozen=True, eq=False)
class Assessment(Candidate):
    test: GoodnessOfFit | None
    warnings: tuple[Notice, ...]


class ComparisonPlan:
    """A comparison in parts, one a copula, which different processes may assess."""

    def __init__(self, margins: FittedModel, request: ComparisonRequest) -> None:
        """`margins` is a fit of `request.model.margins_only`."""
        self._model, self._request = margins, request
        self._margins = MarginSet.of(margins.fitted_margins)
        self._rows = np.flatnonzero(~self._margins.riskless).tolist()
        self.specs = _checked_candidates(request, len(self._rows), margins.sample.days)

    def assess(self, part: int) -> Assessment:
        spec, request = self.specs[part], self._request
        fit = fit_copula(self._data, spec, request.model.estimation)
        test, warnings = None, fit.warnings
        if fit.log_likelihood is None:
            warnings += (
                Notice(
                    "no_likelihood", "This copula has no likelihood here, so no AIC or BIC.", severity="info"
                ),
            )
        if not (distances := tail_distances(fit.copula, self._data)):
            warnings += (
                Notice(
                    "no_tail_distance",
                    "A dynamic copula changes from day to day, so it has no tail distance.",
                    severity="info",
                ),
            )
        if request.goodness_of_fit:
            try:
                test = berg_bakken_test(
                    self._data, spec, request.model.estimation, request.replications, request.seed
                )
            except InputError as error:
                warnings += (Notice("not_tested", error.message, severity="info"),)
        return Assessment(spec, fit, distances, test, warnings)

    def assemble(self, assessments: Sequence[Assessment]) -> ModelComparison:
        sample, criterion = self._model.sample, self._request.criterion
        series = tuple(sample.names[row] for row in self._rows)
        orders = {each: ranked(assessments, each, self._data.days) for each in _CRITERIA}

        def described(each: Assessment) -> RankedCopula:
            copula, structure = each.fit.copula, each.fit.copula.structure(series)
            scores = {name: each.score(name, self._data.days) for name in _CRITERIA}
            return RankedCopula(
                name=each.spec.label,
                copula=each.spec,
                ranks={
                    name: None if scores[name] is None else orders[name].index(each) + 1 for name in _CRITERIA
                },
                parameters={name: np.asarray(value).tolist() for name, value in copula.parameters.items()},
                structure=None if structure is None else dict(structure),
                parameter_count=each.fit.parameter_count,
                log_likelihood=each.fit.log_likelihood,
                aic=scores["aic"],
                bic=scores["bic"],
                tail_distance=scores["tail_distance"],
                tail_distances=each.tail_distances,
                goodness_of_fit=each.test,
                warnings=merged(each.warnings),
            )

        return ModelComparison(
            as_of=sample.as_of,
            model=self._request.model.model_copy(update={"margins": self._model.spec.margins}),
            series=series,
            days=sample.days,
            criterion=criterion,
            ranking=tuple(map(described, orders[criterion])),
            warnings=merged((*sample.warnings, *self._model.warnings)),
        )

    @cached_property
    def _data(self) -> CopulaData:
        changes = self._model.modelled_changes
        residuals, closed = self._margins.filtered(changes)[0], closed_days(changes[:, self._rows])
        return copula_data(self._margins, residuals, self._request.model.estimation, closed)


def compare_copulas(window: MarketWindow, request: ComparisonRequest) -> ModelComparison:
    plan = ComparisonPlan(fit_model(window, request.model.margins_only), request)
    return plan.assemble([plan.assess(part) for part in range(len(plan.specs))])


def _checked_candidates(request: ComparisonRequest, dimension: int, days: int) -> Sequence[CopulaSpec]:
    """The copulas to compare, or a refusal before any is fitted."""
    if dimension < 2:
        raise InputError("too_few_series", "A copula needs two series or more that move.", "/series")
    if dimension > capacity.MAX_MATRIX_SERIES:
        message = (
            f"A comparison takes up to {capacity.MAX_MATRIX_SERIES:,} series, not {dimension:,}. Name fewer."
        )
        raise InputError("limit_exceeded", message, "/series")
    for place, spec in enumerate(request.copulas or ()):
        if spec.family == "auto":
            message = "Leave 'copulas' out to rank those that 'auto' tries."
            raise InputError("copula_option", message, f"/copulas/{place}/family")
        try:
            check_copula(spec, dimension, request.model.estimation)
        except InputError as error:
            raise error.moved("/model/copula", f"/copulas/{place}") from None
    specs = request.copulas or default_candidates(dimension, request.model.estimation)
    if request.goodness_of_fit:
        _check_bootstrap(specs, dimension, days, request.replications)
    return specs


def _check_bootstrap(specs: Sequence[CopulaSpec], dimension: int, days: int, replications: int) -> None:
    if dimension > capacity.MAX_TESTED_SERIES:
        message = f"The test takes up to {capacity.MAX_TESTED_SERIES} series, not {dimension}."
        raise InputError("limit_exceeded", message, "/goodness_of_fit")
    cost = sum(
        each.copula_class.relative_cost if each.dynamics == "static" else _DYNAMIC_COST for each in specs
    )
    affordable = capacity.MAX_BOOTSTRAP_STEPS // (days * dimension * cost)
    if replications > affordable:
        message = (
            f"These copulas and days leave room for {affordable:,} replications. Ask for fewer, name fewer "
            "'copulas', or shorten the window."
        )
        raise InputError("limit_exceeded", message, "/replications")
