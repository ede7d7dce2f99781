"""How far a series' changes depend on its own earlier ones, whatever its volatility does meanwhile."""

from typing import Any

import numpy as np

from copula_risk.arrays import FloatArray

CLEAR = 3.0  # standard errors
REVERSING = -0.25
_OUTLIER = 5.0  # deviations
_QUARTER = 63  # days over which the market's volatility is taken as even
_MOVING_AVERAGE_WEIGHTS = np.linspace(-0.995, 0, 200)


def variance_ratio(autocorrelation: Any, days: int) -> Any:
    """Of a sum over so many days, to that of independent days. An MA(1) has no autocorrelation below −½."""
    return 1 + 2 * np.maximum(autocorrelation, -0.5) * (1 - 1 / days)


def reversal_weight(changes: FloatArray) -> float:
    """θ of an MA(1) if the changes clearly reverse, and otherwise zero."""
    rows = evened(changes[None])
    (autocorrelation,), (error,) = first_autocorrelations(rows)
    return float(moving_average_weights(rows)[0]) if autocorrelation < min(REVERSING, -CLEAR * error) else 0.0


def evened(shocks: FloatArray) -> FloatArray:
    """Of unit variance, with calm and wild quarters counting alike.

    A series' own GARCH volatility would not do: it answers to yesterday's shock, and so hides its reversal.
    """
    rows = _standardise(np.array(shocks, order="C"))
    quarter = np.ones(min(_QUARTER, rows.shape[1]))
    sizes = np.convolve(np.abs(rows).mean(axis=0), quarter, "same")
    sizes /= np.convolve(np.ones(len(sizes)), quarter, "same")
    rows /= sizes + sizes.mean() / 10
    return held_in(rows)


def held_in(shocks: FloatArray) -> FloatArray:
    """Of unit variance, with no one day counting for much."""
    rows = _standardise(np.array(shocks, order="C"))
    return _standardise(np.clip(rows, -_OUTLIER, _OUTLIER, out=rows))


def _standardise(rows: FloatArray) -> FloatArray:
    """In place."""
    rows -= rows.mean(axis=1, keepdims=True)
    rows /= np.sqrt(np.einsum("it,it->i", rows, rows) / rows.shape[1])[:, None]
    return rows


def first_autocorrelations(rows: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Of rows of unit variance, with standard errors that allow for clusters of volatility."""
    days, products = rows.shape[1], rows[:, 1:] * rows[:, :-1]
    return products.mean(axis=1), np.sqrt(np.maximum(products.var(axis=1), 1) / days)


def moving_average_weights(rows: FloatArray) -> FloatArray:
    """θ of an MA(1) for each row.

    Near −½ the variance ratio is a small difference, which the sample autocorrelation measures poorly.
    """
    candidates = inverse_spectra(rows.shape[1], np.zeros(1), _MOVING_AVERAGE_WEIGHTS)
    return np.asarray(_MOVING_AVERAGE_WEIGHTS[arma_log_likelihoods(rows, candidates).argmax(axis=1)])


def inverse_spectra(days: int, phi: FloatArray, theta: FloatArray) -> FloatArray:
    """Frequencies × models e = φ·e₋₁ + u + θ·u₋₁, each scaled to a geometric mean of 1."""
    cosines = np.cos(2 * np.pi * np.arange(1, days // 2 + 1) / days)[:, None]
    inverses = (1 + np.square(phi) - 2 * phi * cosines) / (1 + np.square(theta) + 2 * theta * cosines)
    return np.asarray(inverses / np.exp(np.log(inverses).mean(axis=0)))


def arma_log_likelihoods(rows: FloatArray, candidates: FloatArray) -> FloatArray:
    """Whittle's (1953), up to a constant, as rows × the models whose `inverse_spectra` are given."""
    periodograms = np.square(np.abs(np.fft.rfft(rows)[:, 1:]))
    return np.asarray(-len(candidates) * np.log(periodograms @ candidates))
