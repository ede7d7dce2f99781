"""Exact draws, as logarithms, of the positive stable law and its exponential tilt."""

import numpy as np

from copula_risk.arrays import FloatArray

_PLAIN_REJECTION_BELOW = np.log(2.5)  # of the mass; it accepts one draw in exp(mass)


def log_stable(
    alpha: float, log_mass: FloatArray, uniforms: FloatArray, exponentials: FloatArray
) -> FloatArray:
    """The law with Laplace transform exp(−mass·t^α), for α below 1, by Kanter's formula."""
    log_level = log_mass + _log_zolotarev(alpha, np.pi * uniforms)
    return np.asarray(np.log(alpha) + (log_level + (1 - alpha) * np.log((1 - alpha) / exponentials)) / alpha)


def log_tilted_stable(alpha: float, log_mass: FloatArray, generator: np.random.Generator) -> FloatArray:
    """The law with Laplace transform exp(−mass·((1 + t)^α − 1)), by rejection at a bounded cost."""
    logs = np.empty(len(log_mass))
    light = log_mass < _PLAIN_REJECTION_BELOW
    for propose, waiting in (
        (_plain_proposal, np.flatnonzero(light)),
        (_gamma_proposal, np.flatnonzero(~light)),
    ):
        while len(waiting):
            with np.errstate(over="ignore"):  # such a draw is rejected
                logs[waiting], cost = propose(alpha, log_mass[waiting], generator)
            waiting = waiting[~(cost < generator.standard_exponential(len(waiting)))]
    return logs


def _log_zolotarev(alpha: float, angles: FloatArray) -> FloatArray:
    """log B, where B is Zolotarev's function scaled to rise from 1 at an angle of zero."""
    turns = angles / np.pi
    parts = alpha * np.log(np.sinc(alpha * turns)) + (1 - alpha) * np.log(np.sinc((1 - alpha) * turns))
    return np.asarray(parts - np.log(np.sinc(turns)))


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
    A gamma law bounds the part of x, or that of w if α is small.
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
