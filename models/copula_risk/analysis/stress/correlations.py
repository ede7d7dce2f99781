"""Giving scenarios, or a correlation matrix, the correlations that a stress test asks for."""

import math
from dataclasses import dataclass

import numpy as np

from copula_risk import capacity
from copula_risk.analysis.stress.spec import Scaling
from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.copulas.correlation import unit_diagonal, valid_correlation
from copula_risk.errors import Notice
from copula_risk.numerics.ranks import plotting_scores, rank_scores
from copula_risk.simulation.earlier_days import Moves

_NO_SPREAD = 1e-6  # a direction of the scores with less variance than this holds only rounding
_NOTABLE_REPAIR = 0.005
_NOTABLE_MISS = 0.05
_BLOCK_VALUES = 2_000_000
_COMMON_FACTORS = 10
_POWER_ITERATIONS = 4


@dataclass(frozen=True)
class MeanCorrelation:
    """Over all pairs of factors that move."""

    before: float
    after: float


def stressed_correlation(correlation: FloatArray, scaling: Scaling) -> tuple[FloatArray, tuple[Notice, ...]]:
    """A multiple up to one and a move toward one are always valid. A larger multiple may need repair."""
    asked = scaling.correlation * correlation
    np.fill_diagonal(asked, 1.0)
    valid = valid_correlation(np.clip(asked, -1, 1))[0] if scaling.correlation > 1 else asked
    warnings: tuple[Notice, ...] = ()
    if (repair := np.abs(valid - asked).max()) > _NOTABLE_REPAIR:
        message = (
            f"No valid matrix has correlations {scaling.correlation:g} times as large. They were held to ±1, "
            f"and the nearest valid matrix is used, which differs by up to {repair:.2f}."
        )
        warnings = (
            Notice(
                "correlation_repaired",
                f"{message} 'correlation_toward_one' never needs repair.",
                severity="info",
            ),
        )
    return valid + scaling.correlation_toward_one * (1 - valid), warnings


def recorrelate(moves: Moves, rows: IntArray, scaling: Scaling) -> tuple[MeanCorrelation, tuple[Notice, ...]]:
    """Iman and Conover: each factor keeps its own moves, dealt out to the paths in a new order.

    The order is that of the normal scores, once those have been given the correlations asked for.
    """
    scores = np.empty((len(rows), moves.shape[1]), np.float32)
    for own, row in zip(scores, rows, strict=True):
        own[:] = rank_scores(moves[row, None].astype(np.float64))[0]
        own -= own.mean()  # ties leave the scores off centre, and narrower
        own /= own.std()
    before = _mean_correlation(scores)
    target: FloatArray | float
    if len(rows) <= capacity.MAX_MATRIX_SERIES:
        target, warnings = _map_linearly(scores, scaling)
    else:
        warnings = _mix(scores, scaling)
        target = before * scaling.correlation + scaling.correlation_toward_one * (
            1 - before * scaling.correlation
        )
    ranked = plotting_scores(moves.shape[1])
    for own, row in zip(scores, rows, strict=True):
        order = np.argsort(own)
        moves[row, order], own[order] = np.sort(moves[row]), ranked
    scores /= ranked.std()
    after = _mean_correlation(scores)
    if (
        miss := np.abs((after if np.isscalar(target) else _correlation_of(scores)) - target).max()
    ) > _NOTABLE_MISS:
        message = (
            f"The scenarios miss the correlations asked for by up to {miss:.2f}, as happens with factors "
            "that always move together, or with few scenarios. 'mean_correlation' gives what was reached."
        )
        warnings += (Notice("correlation_not_reached", message),)
    return MeanCorrelation(before, after), warnings


def _map_linearly(scores: SingleArray, scaling: Scaling) -> tuple[FloatArray, tuple[Notice, ...]]:
    """In place, by a symmetric map so that no factor leads. Gives the correlations that it aims at."""
    before = _correlation_of(scores)
    target, warnings = stressed_correlation(before, scaling)
    mapping = (_matrix_power(target, 0.5) @ _matrix_power(before, -0.5)).astype(np.float32)
    for block in _blocks(scores):
        block[:] = mapping @ block
    return target, warnings


def _mix(scores: SingleArray, scaling: Scaling) -> tuple[Notice, ...]:
    """The same with no matrix, for very many factors.

    Noise of each factor's own lowers every correlation in proportion, and noise that all share moves them
    toward one. A multiple above one strengthens the factors' leading principal components.
    """
    generator, paths = np.random.default_rng(0), scores.shape[1]
    multiple, toward_one, held = scaling.correlation, scaling.correlation_toward_one, 0
    axes = _principal_axes(scores, generator) if multiple > 1 else None
    shared = math.sqrt(toward_one) * generator.permutation(plotting_scores(paths))
    for own in scores:
        if axes is None:
            mixed = math.sqrt(multiple) * own + math.sqrt(1 - multiple) * generator.standard_normal(paths)
        else:
            common = axes @ (own @ axes)
            share = min(max(float(common @ common) / paths, _NO_SPREAD), 1 - _NO_SPREAD)
            wanted, held = min(multiple * share, 1.0), held + (multiple * share > 1)
            mixed = math.sqrt(wanted / share) * common + math.sqrt((1 - wanted) / (1 - share)) * (
                own - common
            )
        own[:] = math.sqrt(1 - toward_one) * mixed + shared
    message = (
        f"The correlations of {held:,} factors cannot be {multiple:g} times as large, and are as large as "
        "they can be. 'correlation_toward_one' never needs repair."
    )
    return (Notice("correlation_repaired", message, severity="info"),) if held else ()


def _principal_axes(scores: SingleArray, generator: np.random.Generator) -> SingleArray:
    """Paths × a few orthonormal directions, by subspace iteration."""
    axes = generator.standard_normal((scores.shape[1], _COMMON_FACTORS), np.float32)
    for _ in range(_POWER_ITERATIONS):
        axes = np.linalg.qr(scores.T @ (scores @ axes))[0]
    return axes


def _mean_correlation(scores: SingleArray) -> float:
    """Of rows with unit variance, from the variance of their sum."""
    total, count = scores.sum(axis=0, dtype=np.float64), len(scores)
    return min((float(total @ total) / len(total) - count) / (count * (count - 1)), 1.0)


def _blocks(scores: SingleArray) -> list[SingleArray]:
    return np.array_split(scores, scores.size // _BLOCK_VALUES + 1, axis=1)


def _correlation_of(scores: SingleArray) -> FloatArray:
    products = np.zeros((len(scores), len(scores)))
    for block in _blocks(scores):
        wide = block.astype(np.float64)
        products += wide @ wide.T
    return unit_diagonal(products)


def _matrix_power(correlation: FloatArray, exponent: float) -> FloatArray:
    variances, axes = np.linalg.eigh(correlation)
    kept = variances > _NO_SPREAD
    return np.asarray((axes[:, kept] * variances[kept] ** exponent) @ axes[:, kept].T)


def mean_of_pairs(correlation: FloatArray) -> float:
    return float(correlation[np.triu_indices(len(correlation), 1)].mean())
