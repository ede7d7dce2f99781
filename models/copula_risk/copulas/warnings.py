"""What the families say when the data lie beyond their reach."""

import math
from collections.abc import Collection

import numpy as np

from copula_risk.copulas.base import Copula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Interval
from copula_risk.errors import Notice

_CLEARLY_NEGATIVE = 5.0  # standard errors: not reached by chance among a hundred thousand pairs
_NARROW_SCORES = 0.75  # mean square; ranks fall below it when some 70% of days tie
_UNEQUAL_PAIRS = 2.0  # times the widest spread that chance gives to equal correlations


def bound_warnings(copula: Copula, fixed: Collection[str] = ()) -> tuple[Notice, ...]:
    return tuple(
        Notice(
            "parameter_at_bound",
            f"The {copula.family} copula's {name} stopped at its bound of {copula.parameters[name]:g}; "
            "another family may fit better.",
        )
        for name, domain in copula.domains.items()
        if name not in fixed
        and isinstance(domain, Interval)
        and copula.parameters[name] in (domain.low, domain.high)
    )


def negative_dependence_warnings(
    family: str, data: CopulaData, *, independent: bool = False
) -> tuple[Notice, ...]:
    """For a copula that has no negative dependence. `independent` says that it found no positive either."""
    negative = data.score_correlation < -_CLEARLY_NEGATIVE / math.sqrt(data.days)
    opposed = np.count_nonzero(negative) // 2
    better = "'frank', 'gaussian' and 'student'" if data.dimension == 2 else "'gaussian' and 'student'"
    if independent:
        code, finding = (
            "independence_fallback",
            "found no positive dependence, so the series are independent in it",
        )
    elif opposed:
        code, finding = "negative_dependence", f"misses the opposed moves of {opposed} of the pairs of series"
    else:
        return ()
    message = f"The {family} copula {finding}. The families {better} allow negative dependence."
    return (Notice(code, message, data.named(np.asarray(negative.any(axis=1)))),)


def narrow_score_warnings(data: CopulaData) -> tuple[Notice, ...]:
    """A likelihood reads points that crowd the centre as dependence, even in independent series."""
    narrow = np.einsum("ij,ij->i", data.normal_scores, data.normal_scores) < _NARROW_SCORES * data.days
    message = (
        f"The residuals of {narrow.sum()} of the series are far from uniform, as when most days are "
        "unchanged, so the likelihood may overstate their dependence. Use the estimation 'inverse_tau'."
    )
    return (Notice("residuals_not_uniform", message, data.named(narrow)),) if narrow.any() else ()


def unequal_pair_warnings(copula: Copula, data: CopulaData) -> tuple[Notice, ...]:
    """For `auto`: with many series, a criterion's penalty alone rules out a correlation matrix."""
    spread = data.score_correlation[np.triu_indices(data.dimension, 1)].std()
    if copula.parameter_count >= data.dimension - 1 or spread < _UNEQUAL_PAIRS / math.sqrt(data.days):
        return ()
    message = (
        f"The pairs of series differ in dependence, and the chosen {copula.family} copula has too few "
        "parameters to follow that. For a hedged portfolio prefer 'student' or 'empirical'."
    )
    return (Notice("pairs_treated_alike", message),)
