"""Choosing the parts of a margin by information criterion."""

import math
from collections.abc import Callable, Iterator

from copula_risk.margins.innovations.registry import PARAMETRIC_DISTRIBUTIONS
from copula_risk.margins.margin import MarginFit
from copula_risk.margins.mean.models import MEANS, SHRUNK
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.models import VOLATILITIES

# A distribution taken from the residuals has no likelihood to compare. The parts that matter most come first.
_CANDIDATES = {
    "distribution": list(PARAMETRIC_DISTRIBUTIONS),
    "volatility": list(VOLATILITIES),
    "mean": [name for name in MEANS if name != SHRUNK],
}


def first_candidate(spec: MarginSpec) -> MarginSpec:
    return spec.changed(**{part: MarginSpec.model_fields[part].default for part in spec.undecided})


def select(spec: MarginSpec, fit: Callable[[MarginSpec], MarginFit | None]) -> MarginFit | None:
    """Vary one undecided part at a time, until no such change lowers the criterion."""
    fits: dict[MarginSpec, MarginFit | None] = {}

    def score(candidate: MarginSpec) -> float:
        if candidate not in fits:
            fits[candidate] = fit(candidate)
        if (found := fits[candidate]) is None:
            return math.inf
        value = found.margin.penalised(2 if spec.criterion == "aic" else math.log(len(found.residuals)))
        return math.inf if value is None else value

    best, previous = first_candidate(spec), None
    while best != previous:
        previous = best
        for part in _CANDIDATES:
            if part in spec.undecided:
                best = min((best, *_variants(best, part)), key=score)
    return fits[best]


def _variants(spec: MarginSpec, part: str) -> Iterator[MarginSpec]:
    return (spec.changed(**{part: name}) for name in _CANDIDATES[part])
