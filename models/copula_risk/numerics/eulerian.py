"""Eulerian polynomials A, which give the polylogarithms Li₋ₙ(z) = z·Aₙ(z) / (1 − z)ⁿ⁺¹."""

from functools import lru_cache

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.numerics.logarithms import log_polynomial


def log_eulerian(order: int, log_z: FloatArray) -> FloatArray:
    return log_polynomial(_log_eulerian_numbers(order), log_z) if order > 1 else np.zeros(len(log_z))


@lru_cache(maxsize=128)
def _log_eulerian_numbers(order: int) -> FloatArray:
    logs = np.zeros(1)
    for count in range(2, order + 1):
        weighted = np.append(logs + np.log(np.arange(1, count)), -np.inf)
        logs = np.logaddexp(weighted, weighted[::-1])  # the numbers are symmetric
    return logs
