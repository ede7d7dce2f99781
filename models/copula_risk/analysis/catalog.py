"""Everything on offer, read from the registries: enough to build a model picker."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import to_jsonable_python

from copula_risk import capacity
from copula_risk.analysis.evidence import DIAGNOSTICS
from copula_risk.copulas.base import Copula
from copula_risk.copulas.registry import FAMILIES
from copula_risk.copulas.spec import AUTO_SUMMARY, DEFAULT_CRITERION, CopulaSpec
from copula_risk.margins.innovations.registry import INNOVATIONS, PARAMETRIC_DISTRIBUTIONS
from copula_risk.margins.mean.models import MEANS, Mean
from copula_risk.margins.spec import AUTO, MarginSpec
from copula_risk.margins.volatility.models import VOLATILITIES, Volatility
from copula_risk.market.spec import WindowSpec
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.instruments.registry import INSTRUMENTS

_SAID_ELSEWHERE = ("anyOf", "default", "description", "title")
_OF_EVERY_COPULA = {"hedges": None, "lead_lag": None}
_DYNAMICS = {
    "static": "The dependence is the same on every day.",
    "dcc": "Correlations follow recent days, and go on moving along each simulated path.",
}
_ESTIMATIONS = {
    "ifm": "The margins first, then the copula on the residuals as their fitted distributions see them.",
    "cml": "The margins first, then the copula on the residuals' ranks; safe from a wrong distribution.",
    "inverse_tau": "The copula matches Kendall's τ of the residuals; safe from outliers.",
    "full_ml": "Margins and copula at once; for parametric innovations and a static copula of a few series.",
}


@dataclass(frozen=True)
class CatalogOption:
    """A field that goes with a choice. A null default means that it may be left out."""

    name: str
    description: str | None
    required: bool
    default: Any
    json_schema: dict[str, Any]  # any `$ref` in it is to a schema of the OpenAPI file


@dataclass(frozen=True)
class Choice:
    name: str
    summary: str
    options: tuple[CatalogOption, ...] = ()


@dataclass(frozen=True)
class MarginChoice(Choice):
    parameters: tuple[str, ...] = ()
    parametric: bool = True  # as `full_ml` requires


@dataclass(frozen=True)
class CopulaChoice(Choice):
    parameters: tuple[str, ...] = ()
    fixable: tuple[str, ...] = ()
    max_series: int | None = None
    dynamics: tuple[str, ...] = ()
    estimations: tuple[str, ...] = ()


@dataclass(frozen=True)
class Catalog:
    methods: tuple[Choice, ...]
    means: tuple[MarginChoice, ...]
    volatilities: tuple[MarginChoice, ...]
    innovations: tuple[MarginChoice, ...]
    copulas: tuple[CopulaChoice, ...]
    dynamics: tuple[Choice, ...]
    estimations: tuple[Choice, ...]
    instruments: tuple[Choice, ...]
    diagnostics: tuple[Choice, ...]
    default_model: ModelSpec
    limits: dict[str, int | float]


@cache
def catalog() -> Catalog:
    auto = MarginChoice(
        AUTO,
        "Chosen for each series by information criterion.",
        _options(MarginSpec, {"criterion": "bic"}),
    )
    return Catalog(
        methods=tuple(
            Choice(name, method.summary, _options(ModelSpec, {**method.options, **_defaults(WindowSpec)}))
            for name, method in METHODS.items()
        ),
        means=(*_margin_choices(MEANS), auto),
        volatilities=(*_margin_choices(VOLATILITIES), auto),
        innovations=(*_innovation_choices(), auto),
        copulas=(*(_copula_choice(name, family) for name, family in FAMILIES.items()), _auto_copula()),
        dynamics=_choices(_DYNAMICS),
        estimations=_choices(_ESTIMATIONS),
        instruments=tuple(
            Choice(name, position.summary, _options(position, _defaults(position)))
            for name, position in INSTRUMENTS.items()
        ),
        diagnostics=_choices(DIAGNOSTICS),
        default_model=ModelSpec(),
        limits={name.lower(): value for name, value in vars(capacity).items() if name.isupper()},
    )


def _choices(summaries: Mapping[str, str]) -> tuple[Choice, ...]:
    return tuple(Choice(name, summary) for name, summary in summaries.items())


def _margin_choices(models: Mapping[str, Mean | Volatility]) -> Iterable[MarginChoice]:
    for name, model in models.items():
        options = _options(MarginSpec, model.options)
        yield MarginChoice(name, model.summary, options, tuple(model.ranges(MarginSpec())))


def _innovation_choices() -> Iterable[MarginChoice]:
    for name, distribution in INNOVATIONS.items():
        parameters = tuple(PARAMETRIC_DISTRIBUTIONS[name].ranges) if name in PARAMETRIC_DISTRIBUTIONS else ()
        yield MarginChoice(
            name, distribution.summary, parameters=parameters, parametric=name in PARAMETRIC_DISTRIBUTIONS
        )


def _copula_choice(name: str, family: type[Copula]) -> CopulaChoice:
    offered = {"inverse_tau": family.by_tau, "full_ml": family.offers_full_ml()}
    own = {each.name: each for each in family.own_options}
    defaults = {name: each.default for name, each in own.items()}
    options = _options(CopulaSpec, {**defaults, "survival": False, **_OF_EVERY_COPULA})
    return CopulaChoice(
        name,
        family.summary,
        tuple(
            replace(each, json_schema={**each.json_schema, "enum": list(own[each.name].choices)})
            if each.name in own and own[each.name].choices
            else each
            for each in options
        ),
        parameters=family.parameter_names,
        fixable=tuple(family.fixable),
        max_series=family.max_dimension,
        dynamics=_dynamics_of(name),
        estimations=tuple(each for each in _ESTIMATIONS if offered.get(each, True)),
    )


def _auto_copula() -> CopulaChoice:
    options = _options(CopulaSpec, {"criterion": DEFAULT_CRITERION, **_OF_EVERY_COPULA})
    return CopulaChoice(
        AUTO, AUTO_SUMMARY, options, dynamics=_dynamics_of(AUTO), estimations=(*_ESTIMATIONS,)
    )


def _dynamics_of(family: str) -> tuple[str, ...]:
    accepted = []
    for dynamics in _DYNAMICS:
        with suppress(ValidationError):
            accepted.append(CopulaSpec.model_validate({"family": family, "dynamics": dynamics}).dynamics)
    return tuple(accepted)


def _defaults(spec: type[BaseModel]) -> dict[str, Any]:
    return {
        name: None if info.is_required() else info.get_default(call_default_factory=True)
        for name, info in spec.model_fields.items()
        if name != "type"
    }


def _options(spec: type[BaseModel], defaults: Mapping[str, Any]) -> tuple[CatalogOption, ...]:
    schemas, fields = _field_schemas(spec), spec.model_fields
    return tuple(
        CatalogOption(
            name,
            fields[name].description,
            fields[name].is_required(),
            to_jsonable_python(default),
            schemas[fields[name].alias or name],
        )
        for name, default in defaults.items()
    )


@cache
def _field_schemas(spec: type[BaseModel]) -> dict[str, dict[str, Any]]:
    """Each field's type and bounds, without its null alternative."""
    schemas = {}
    for name, schema in spec.model_json_schema(ref_template="#/components/schemas/{model}")[
        "properties"
    ].items():
        kinds = [kind for kind in schema.get("anyOf", ()) if kind != {"type": "null"}]
        bare = {key: value for key, value in schema.items() if key not in _SAID_ELSEWHERE}
        schemas[name] = bare | ({"anyOf": kinds} if len(kinds) > 1 else kinds[0] if kinds else {})
    return schemas
