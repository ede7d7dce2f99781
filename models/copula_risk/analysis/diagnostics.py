"""Evidence on one series and its fitted margin."""

from dataclasses import dataclass, field

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.margins.innovations.base import ResidualInnovation
from copula_risk.margins.margin import Margin, MarginFit
from copula_risk.numerics.ranks import plotting_scores
from copula_risk.numerics.score_tables import SCORE_GRID

_QQ_POINTS = 200
_QQ_EXTREMES = 40  # at each end, every residual is kept


@dataclass(frozen=True)
class TestResult:
    statistic: float
    p_value: float | None


@dataclass(frozen=True)
class Description:
    """Of the daily changes. The shape is null for a series that does not vary."""

    mean: float
    median: float
    standard_deviation: float
    minimum: float
    maximum: float
    unchanged_share: float
    skewness: float | None = None
    excess_kurtosis: float | None = None
    jarque_bera: TestResult | None = None


@dataclass(frozen=True)
class LjungBox:
    """A small p-value says that the mean model, or for the squares the volatility model, left a pattern."""

    lags: int
    residuals: TestResult | None
    squared_residuals: TestResult | None


@dataclass(frozen=True)
class QqPoints:
    """The ordered residuals, thinned in the middle, against the quantiles of the fitted distribution."""

    theoretical: list[float]
    observed: list[float]


@dataclass(frozen=True)
class VolatilityPath:
    """Entry i of `volatility` is the forecast for entry i of `changes`."""

    changes: list[float]
    volatility: list[float]
    residuals: list[float] = field(default_factory=list)  # each shock over its volatility


def describe(changes: FloatArray) -> Description:
    deviation = float(changes.std(ddof=1))
    mean, low, high = float(changes.mean()), float(changes.min()), float(changes.max())
    basics = mean, float(np.median(changes)), deviation, low, high, float((changes == 0).mean())
    if not varies(changes):
        return Description(*basics)
    standard = (changes - mean) / changes.std()
    skewness, excess = float((standard**3).mean()), float((standard**4).mean()) - 3
    jarque_bera = _chi_square(len(changes) * (skewness**2 + excess**2 / 4) / 6, 2)
    return Description(*basics, skewness, excess, jarque_bera)


def ljung_box(residuals: FloatArray, lags: int, margin: Margin | None) -> LjungBox:
    """Each lagged term of the mean costs the first test a degree of freedom."""
    spent = sum(name.startswith(("phi", "theta")) for name in (margin.parameters if margin else ()))
    return LjungBox(lags, _portmanteau(residuals, lags, lags - spent), _portmanteau(residuals**2, lags, lags))


def kolmogorov_smirnov(fit: MarginFit) -> TestResult:
    """The p-value is lenient for a distribution fitted to these residuals, and null for their own."""
    from scipy.stats import kstwo

    distribution, count = fit.margin.innovation, len(fit.residuals)
    probabilities = np.sort(special.ndtr(distribution.scores(fit.residuals)))
    statistic = float(np.abs(probabilities - (np.arange(count) + 0.5) / count).max()) + 0.5 / count
    own = isinstance(distribution, ResidualInnovation)
    return TestResult(statistic, None if own else float(kstwo.sf(statistic, count)))


def qq_points(fit: MarginFit) -> QqPoints:
    distribution, count = fit.margin.innovation, len(fit.residuals)
    middle = np.linspace(_QQ_EXTREMES, count - 1 - _QQ_EXTREMES, _QQ_POINTS - 2 * _QQ_EXTREMES).astype(int)
    kept = np.unique(np.r_[:_QQ_EXTREMES, middle, count - _QQ_EXTREMES : count])
    theoretical = np.interp(plotting_scores(count)[kept], SCORE_GRID, distribution.quantiles)
    centre = distribution.moments[0] if isinstance(distribution, ResidualInnovation) else 0.0
    return QqPoints(theoretical.tolist(), (np.sort(fit.residuals)[kept] - centre).tolist())


def _portmanteau(values: FloatArray, lags: int, freedom: int) -> TestResult | None:
    if not varies(values):
        return None
    count, centred = len(values), values - values.mean()
    steps = np.arange(1, lags + 1)
    correlations = np.array([centred[step:] @ centred[:-step] for step in steps]) / (centred @ centred)
    return _chi_square(count * (count + 2) * float((correlations**2 / (count - steps)).sum()), freedom)


def _chi_square(statistic: float, freedom: int) -> TestResult:
    return TestResult(statistic, float(special.chdtrc(freedom, statistic)) if freedom > 0 else None)


def varies(values: FloatArray) -> bool:
    return bool(values.std() > max(1e-10 * abs(values[0]), 1e-14))
