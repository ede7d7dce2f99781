"""Putting together what the caller asked to have explained, as far as the method allows."""

from collections.abc import Sequence
from dataclasses import replace

from copula_risk.analysis.explain.outcomes import pnl_histogram, worst_scenarios
from copula_risk.analysis.explain.parts import Splitter
from copula_risk.analysis.explain.report import Explanation
from copula_risk.analysis.explain.spec import DEFAULT_WORST_SCENARIOS, ExplainSpec
from copula_risk.analysis.grouping import position_names
from copula_risk.errors import InputError, Notice
from copula_risk.measures.forecast import PnlForecast
from copula_risk.measures.tail import RiskFigure
from copula_risk.methods.attribution import Attribution, SampledAttribution
from copula_risk.portfolio.pricing import PricedPortfolio
from copula_risk.portfolio.spec import Portfolio

_TOO_MANY_OPTIONS = (
    "The portfolio has too many options to be split by risk factor on this many scenarios. Ask for fewer "
    "paths, or for higher confidence levels only."
)
_ALTERNATIVES = "The methods 'copula', 'filtered_historical' and 'historical' have them."


def explain(
    spec: ExplainSpec,
    method: str,
    portfolio: Portfolio,
    priced: PricedPortfolio,
    forecast: PnlForecast,
    risk: Sequence[RiskFigure],
    attribution: Attribution | None,
) -> tuple[Explanation, tuple[Notice, ...]]:
    warnings = _shortfalls(spec, method, attribution)
    explanation = Explanation(
        histogram=pnl_histogram(forecast, risk, spec.histogram_bins) if spec.histogram_bins else None
    )
    if attribution is None:
        return explanation, warnings
    spec.check_work(portfolio.positions, attribution.scenarios.paths)
    splitter = Splitter(portfolio, priced, attribution, risk, spec.components_only)
    if spec.positions is not False:
        parts, diversification = splitter.by_position()
        explanation = replace(explanation, positions=parts, diversification=diversification)
    if spec.factors is not False:
        if splitter.can_split_by_factor:
            factors, classes = splitter.by_factor()
            explanation = replace(explanation, factors=factors, classes=classes)
        elif spec.factors:
            raise InputError("limit_exceeded", _TOO_MANY_OPTIONS, "/explain/factors")
        else:
            warnings += (Notice("not_explained", _TOO_MANY_OPTIONS, severity="info"),)
    if isinstance(attribution, SampledAttribution) and spec.worst_scenarios != 0:
        count = spec.worst_scenarios or DEFAULT_WORST_SCENARIOS
        worst = worst_scenarios(attribution, priced, position_names(portfolio.positions), count)
        explanation = replace(explanation, worst_scenarios=worst)
    by_tag = {tag: splitter.by_tag(tag) for tag in dict.fromkeys(spec.tags)}
    tags = {tag: each.parts for tag, each in by_tag.items()}
    benefits = {tag: each.diversification for tag, each in by_tag.items() if each.diversification}
    return replace(explanation, tags=tags, tag_diversification=benefits), warnings


def _shortfalls(spec: ExplainSpec, method: str, attribution: Attribution | None) -> tuple[Notice, ...]:
    """What the method lacks is refused if it was asked for by name, and otherwise left out with a warning."""
    if isinstance(attribution, SampledAttribution):
        return ()
    asked: dict[str, object] = {"worst_scenarios": spec.worst_scenarios}
    lack = "is a closed form here, so it has no worst scenarios"
    if attribution is None:
        asked |= {"positions": spec.positions, "tags": spec.tags, "factors": spec.factors or False}
        lack = "models the portfolio as a whole here, so it has no contributions and no worst scenarios"
    message = f"The method '{method}' {lack}. {_ALTERNATIVES}"
    for name, value in asked.items():
        if value:
            raise InputError("not_explainable", message, f"/explain/{name}")
    return (Notice("not_explained", message, severity="info"),) if None in asked.values() else ()
