"""Exact draws, as logarithms, of the positive stable distribution and its exponential tilt."""

from collections.abc import Callable

import numpy as np

from copula_risk.arrays import FloatArray

_Proposal = Callable[[float, FloatArray, np.random.Generator], tuple[FloatArray, FloatArray]]

_LIGHT_MASS = 2.5  # the gamma proposal needs a mass above 2


def log_stable(
    alpha: float, log_mass: FloatArray, uniforms: FloatArray, exponentials: FloatArray
) -> FloatArray:
    """With the Laplace transform exp(−mass·t^α), for α below 1, by Kanter's formula."""
    log_level = log_mass + _log_zolotarev(alpha, np.pi * uniforms)
    return np.asarray(np.log(alpha) + (log_level + (1 - alpha) * np.log((1 - alpha) / exponentials)) / alpha)


def log_tilted_stable(alpha: float, log_mass: FloatArray, generator: np.random.Generator) -> FloatArray:
    """With the Laplace transform exp(−mass·((1 + t)^α − 1)), by rejection at a bounded cost."""
    logs, light = np.empty(len(log_mass)), log_mass < np.log(_LIGHT_MASS)
    logs[~light] = _accepted(_gamma_proposal, alpha, log_mass[~light], generator)
    # Hofert's way: masses add, so a light one is a sum of a few that plain rejection serves well.
    pieces = np.exp(log_mass[light]).astype(np.int64) + 1
    parts = _accepted(_plain_proposal, alpha, np.repeat(log_mass[light] - np.log(pieces), pieces), generator)
    logs[light] = np.logaddexp.reduceat(parts, np.cumsum(pieces) - pieces)
    return logs


def _accepted(
    propose: _Proposal, alpha: float, log_mass: FloatArray, generator: np.random.Generator
) -> FloatArray:
    logs, waiting = np.empty(len(log_mass)), np.arange(len(log_mass))
    while len(waiting):
        with np.errstate(over="ignore"):  # such a draw is rejected
            logs[waiting], cost = propose(alpha, log_mass[waiting], generator)
        waiting = waiting[~(cost < generator.standard_exponential(len(waiting)))]
    return logs


def _log_zolotarev(alpha: float, angles: FloatArray) -> FloatArray:
    """log B, where B is Zolotarev's function scaled to rise from 1 at an angle of zero."""
    shares = np.array([alpha, 1 - alpha, -1.0])
    arguments = np.outer(shares, np.maximum(angles, 1e-30))
    return np.asarray(shares @ np.log(np.sin(arguments) / arguments))


def _plain_proposal(
    alpha: float, log_mass: FloatArray, generator: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Draws, and minus the log of each one's chance of acceptance."""
    count = len(log_mass)
    logs = log_stable(alpha, log_mass, generator.random(count), generator.standard_exponential(count))
    return logs, np.exp(logs)


def _gamma_proposal(
    alpha: float, log_mass: FloatArray, generator: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """A draw is m·α·B(angle)·w, where w = x^(−(1−α)/α) and the pair (angle, x) has a density in proportion
    to B·exp(−m·B·((1−α)·x + α·w)). Since log B ≥ α(1−α)·angle²/2, a half-normal bounds the angle's part.
    A gamma distribution bounds the part of x, or that of w if α is small.
    """
    mass, count, ratio = np.exp(log_mass), len(log_mass), (1 - alpha) / alpha
    precision = (mass - 1) * alpha * (1 - alpha)
    flat = precision < 0.2  # the half-normal would mostly fall beyond π
    angles = np.where(
        flat, np.pi * generator.random(count), np.abs(generator.standard_normal(count)) / np.sqrt(precision)
    )
    log_b = _log_zolotarev(alpha, np.minimum(angles, np.pi * (1 - 1e-12)))
    if alpha >= 0.5:
        rate = mass * (1 - alpha)
        log_x = np.log(generator.standard_gamma(rate + 1) / rate)
        log_w = -ratio * log_x
    else:
        shape = mass * alpha - 1 / ratio
        log_w = np.log(generator.standard_gamma(shape + 1) / (mass * alpha))
        log_w -= generator.standard_exponential(count) / shape
        log_x = -log_w / ratio
    excess_x, excess_w = (1 - alpha) * (np.expm1(log_x) - log_x), alpha * (np.expm1(log_w) - log_w)
    cost = mass * (np.expm1(log_b) * (1 + excess_x + excess_w) + (excess_w if alpha >= 0.5 else excess_x))
    cost -= log_b + np.where(flat, 0, precision * angles**2 / 2)
    return log_mass + np.log(alpha) + log_b + log_w, np.where(angles < np.pi, cost, np.inf)
