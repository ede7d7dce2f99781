"""Days of results: large moves of a stock's own that recur after whole quarters.

Most companies report on the same weekday, 13 weeks apart. With e a series' residual less what its peers
explain, at unit variance,

    surprise = max(damped e² − 4, 0), less its mean
    variance multiple of a day = 1 + sensitivity · Σ weight · surprise of the day so many days before

The sensitivity is the slope of e² on that sum, times the share of the variance that is the series' own. Each
slope is averaged with its peers', and all are zero unless together they are beyond chance.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from copula_risk.arrays import BoolArray, DateArray, FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.market.trading_week import next_trading_days

# In calendar days. A year is 52 weeks or a day more, and now and then a quarter has 14 weeks.
_LAGS = np.array([91, 98, 182, 273, 364, 365, 455, 728, 729])
_WEIGHTS = np.array([0.18, 0.05, 0.12, 0.1, 0.25, 0.08, 0.1, 0.08, 0.04], np.float32)
_LARGEST_SQUARE, _ORDINARY_SQUARE = 50.0, 4.0
_BEYOND_NEWS = 25.0  # deviations
_WIDEST_MOVE = 7.0  # deviations; one series' accident must bend no beta, and surprise no other
_DOUBTFUL, _CLEAR = 3.0, 4.0  # standard errors; between them the slopes are kept in part
_STEEPEST, _LEAST_MULTIPLE = 1.0, 0.5


@stored("seasons")
@dataclass(frozen=True, eq=False)
class Seasons:
    """Each vector has one entry a series of a panel."""

    betas: SingleArray  # on the sum of the others' residuals
    own_variances: SingleArray
    mean_surprises: SingleArray
    sensitivities: FloatArray
    dates: DateArray  # the latest, as far back as the longest lag
    surprises: SingleArray  # those days × series

    @classmethod
    def fit(cls, residuals: FloatArray, dates: DateArray, known: BoolArray) -> Self | None:
        """To series × days of about unit variance, each with its date. None unless seasons are clear.

        `known` is days × series, and marks the residuals that may tell of a day of results.
        """
        days = np.array(residuals.T, np.float32, order="C")
        held, others = _held_and_others(days)
        betas = np.einsum("ti,ti->i", held, others) / np.maximum(np.einsum("ti,ti->i", others, others), 1e-6)
        squares = np.square(days - betas * others)
        own_variances = np.maximum(np.minimum(squares, _LARGEST_SQUARE).mean(axis=0), 1e-6)
        squares = _damped(squares / own_variances)
        surprises = np.maximum(squares - _ORDINARY_SQUARE, 0)
        counts = np.maximum(known.sum(axis=0, dtype=np.float32), 1)
        mean_surprises, mean_squares = ((each * known).sum(axis=0) / counts for each in (surprises, squares))
        surprises = (surprises - mean_surprises) * known
        slopes = _slopes(_recalled(surprises, dates, dates) * known, squares - mean_squares)
        if not slopes.any():
            return None
        shares = np.minimum(own_variances / np.minimum(np.square(days), _LARGEST_SQUARE).mean(axis=0), 1)
        seasons = cls(
            betas, own_variances, mean_surprises, slopes * shares * known.any(axis=0), dates, surprises
        )
        return seasons._remembering(dates, surprises)

    def advanced(self, residuals: FloatArray, dates: DateArray) -> Self:
        days = residuals.T.astype(np.float32)
        squares = _damped(np.square(days - self.betas * _held_and_others(days)[1]) / self.own_variances)
        surprises = np.maximum(squares - _ORDINARY_SQUARE, 0) - self.mean_surprises
        return self._remembering(np.append(self.dates, dates), np.vstack([self.surprises, surprises]))

    def scales(self, days: int) -> FloatArray:
        """Days × series: the multiples of volatility on the next trading days."""
        recalled = _recalled(self.surprises, self.dates, next_trading_days(self.dates, days))
        return np.sqrt(np.maximum(1 + self.sensitivities * recalled, _LEAST_MULTIPLE))

    def _remembering(self, dates: DateArray, surprises: SingleArray) -> Self:
        first = dates.searchsorted(dates[-1] - _LAGS[-1])
        return replace(self, dates=dates[first:], surprises=surprises[first:])


def _held_and_others(days: SingleArray) -> tuple[SingleArray, SingleArray]:
    """Each residual held in, and the sum of all the others of its day."""
    held = np.clip(days, -_WIDEST_MOVE, _WIDEST_MOVE)
    return held, held.sum(axis=1, keepdims=True) - held


def _damped(squares: np.ndarray) -> SingleArray:
    """A change far beyond any company's news is a split or a bad price, and counts as an ordinary one."""
    damped = squares * _LARGEST_SQUARE / (_LARGEST_SQUARE - 3 + squares)
    return np.where(squares > _BEYOND_NEWS**2, np.float32(1), damped)


def _recalled(surprises: SingleArray, dates: DateArray, wanted: DateArray) -> SingleArray:
    """For each wanted date, the weighted surprises before it. A day that was not seen had none."""
    earlier = wanted - _LAGS[:, None]
    rows = np.minimum(dates.searchsorted(earlier), len(dates) - 1)
    weights = _WEIGHTS[:, None] * (dates[rows] == earlier)
    total = np.zeros((len(wanted), surprises.shape[1]), np.float32)
    for of_lag, own_weights in zip(rows, weights, strict=True):
        total += surprises[of_lag] * own_weights[:, None]
    return total


def _slopes(recalled: SingleArray, squares: SingleArray) -> FloatArray:
    covariances, variances = (np.einsum("ti,ti->i", recalled, each) for each in (squares, recalled))
    # Series share their wild days, so the evidence is counted by the day.
    by_day = np.einsum("ti,ti->t", recalled, squares)
    evidence = float(by_day.sum()) / max(float(np.linalg.norm(by_day)), 1e-6)
    if (kept := min((evidence - _DOUBTFUL) / (_CLEAR - _DOUBTFUL), 1.0)) <= 0:
        return np.zeros(len(variances))
    slopes = (covariances + covariances.mean()) / (variances + variances.mean())
    return np.asarray(kept * np.clip(slopes, 0, _STEEPEST), np.float64)
