"""Moments of short series, where NumPy's own functions spend most of their time on overhead."""

import math

from copula_risk.arrays import FloatArray


def standard_deviation(values: FloatArray) -> float:
    centred = values - values.sum() / len(values)
    return math.sqrt(centred @ centred / len(values))
