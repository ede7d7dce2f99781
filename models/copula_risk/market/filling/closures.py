"""The missing days of long series: what the open ones imply, plus the surprise of a real day."""

from collections.abc import Sequence

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.market.filling.donors import Donors
from copula_risk.market.filling.draws import student_draws
from copula_risk.market.filling.factors import CommonFactors, Patterns
from copula_risk.market.filling.scaling import OUTLIER, own_volatility

_ROUNDS = 3  # each shrinks the gaps' effect on the factors by their share of the days, a fifth at most
_TIGHT_HEDGE = 0.02  # its variance, where each series' is 1
_MOST_HEDGED = 600  # series among which such hedges are sought: it takes the cube of their number


def fill_closures(scores: FloatArray, known: BoolArray, donors: Donors, names: Sequence[str]) -> FloatArray:
    """From standardised daily changes: (drawn, expected) × rows × series, equal where the change is known."""
    completed = scores.take(np.tile(donors.days, (2, 1)), axis=0)
    days = np.flatnonzero(~known.all(axis=1))
    if not len(days):
        return completed
    held, patterns = np.clip(scores, -OUTLIER, OUTLIER), Patterns.of(known[days])
    for _ in range(_ROUNDS):
        factors = CommonFactors.of(held)
        held[days] = np.where(known[days], held[days], factors.expected(patterns, held[days]))

    rows = np.flatnonzero(np.isin(donors.days, days))
    today, counts = donors.days[rows], known.sum(axis=1)
    # The donors suit all groups together, and this one may have been closed then, or not yet begun.
    donor = donors.among(counts > 0.5 * counts.max(), rows)
    patterns = patterns._replace(of_row=patterns.of_row[days.searchsorted(today)])
    borrowed, own = held[donor], factors.model[1]
    for column in np.flatnonzero((~known[donor] & ~known[today]).any(axis=0)).tolist():
        lacking = ~known[donor, column]
        draws = student_draws(donors.keys[rows[lacking]], names[column])
        borrowed[lacking, column] += np.sqrt(own[column]) * draws
    expected, foreseen = factors.expected(patterns, np.stack([held[today], borrowed]))
    volatility = own_volatility(scores, known)
    surprises = (borrowed - foreseen) * ~known[today]
    surprises = _rescaled(surprises, volatility[today] / volatility[donor], held)
    completed[:, rows] = np.where(known[today], scores[today], [expected + surprises, expected])
    return completed


def _rescaled(surprises: FloatArray, ratios: FloatArray, scores: FloatArray) -> FloatArray:
    """Each series' surprise times its own ratio, except along tight hedges, which would come apart."""
    scaled, (days, series) = surprises * ratios, scores.shape
    if series > min(_MOST_HEDGED, days // 2):
        return scaled
    variances, directions = np.linalg.eigh(scores.T @ scores / days)
    hedges = directions[:, variances < _TIGHT_HEDGE]
    sizes = np.linalg.norm(scaled, axis=1) / np.maximum(np.linalg.norm(surprises, axis=1), 1e-300)
    return np.asarray(scaled + (surprises * sizes[:, None] - scaled) @ hedges @ hedges.T)
