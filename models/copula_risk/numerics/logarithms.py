"""Arithmetic on the logarithms of numbers too large or too small to hold."""

import math

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.score_tables import SCORE_LIMIT

NEGLIGIBLE = -40.0  # a term with this logarithm vanishes beside one


def log_sum(logs: FloatArray) -> FloatArray:
    """Down the rows."""
    largest = logs.max(axis=0)
    return np.asarray(largest + np.log(np.exp(logs - largest).sum(axis=0)))


def log_one_plus(log_x: FloatArray) -> FloatArray:
    return np.asarray(np.maximum(log_x, 0) + np.log1p(np.exp(-np.abs(log_x))))


def log_log_one_plus(log_x: FloatArray) -> FloatArray:
    return np.where(log_x < NEGLIGIBLE, log_x, np.log(log_one_plus(np.maximum(log_x, NEGLIGIBLE))))


def log_decay_complement(log_x: FloatArray) -> FloatArray:
    """log(1 − exp(−x))."""
    x = np.exp(np.clip(log_x, NEGLIGIBLE, -NEGLIGIBLE))
    return np.where(log_x < NEGLIGIBLE, log_x, np.log(-np.expm1(-x)))


def scores_of_logs(log_probabilities: FloatArray) -> FloatArray:
    return np.asarray(np.clip(special.ndtri_exp(np.minimum(log_probabilities, 0)), -SCORE_LIMIT, SCORE_LIMIT))


def log_polynomial(log_coefficients: FloatArray, log_x: FloatArray) -> FloatArray:
    """The coefficients start with the constant, and at least one is above zero."""
    values = np.empty(len(log_x))
    _log_polynomial(np.ascontiguousarray(log_coefficients), np.ascontiguousarray(log_x), values)
    return values


@kernel
def _log_polynomial(log_coefficients: FloatArray, log_x: FloatArray, values: FloatArray) -> None:
    for i in range(len(log_x)):
        largest, total = -math.inf, 0.0
        for power in range(len(log_coefficients)):
            largest = max(largest, log_coefficients[power] + power * log_x[i])
        for power in range(len(log_coefficients)):
            term = log_coefficients[power] + power * log_x[i] - largest
            if term > NEGLIGIBLE:
                total += math.exp(term)
        values[i] = largest + math.log(total)
