"""Drawing days of the factor model: two look-ups a series, and no random number or matrix product."""

import numpy as np
from numpy.typing import NDArray

from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.copulas.factor.model import Exposures, FactorModel
from copula_risk.numerics.compiled import kernel
from copula_risk.numerics.ranks import plotting_scores

Words = NDArray[np.uint32]

# A normal score is held in sixteen bits, so that a series' days stay in the nearest cache.
STEPS_PER_UNIT = 7000


def ranked_days(model: FactorModel, exposures: Exposures, order: IntArray) -> Words:
    """Series × days. A word holds the day's normal score, and above it that with the own risk reversed.

    Each half is ranked by itself, so that every series takes every rank once whichever half is read.
    """
    common = (exposures.loadings @ model.factors[:, order]).astype(np.float32)
    halves = np.empty((*common.shape, 2), np.int16)
    steps = np.rint(STEPS_PER_UNIT * plotting_scores(len(order))).astype(np.int16)
    if model.own is None:
        _place(np.argsort(common), steps, halves[:, :, 0])
        halves[:, :, 1] = halves[:, :, 0]
    else:
        own = model.own.days[:, order] * exposures.own_scales[:, None].astype(np.float32)
        _place(np.argsort(common + own), steps, halves[:, :, 0])
        _place(np.argsort(common - own), steps, halves[:, :, 1])
    return halves.view(np.uint32)[:, :, 0]


def mixed_days(
    days: Words, model: FactorModel, columns: Words, keys: Words, weights: SingleArray | FloatArray
) -> SingleArray:
    """Series × paths weighted sums of two days. `columns` and `weights` have a row for each of the two.

    A path's key decides, by a hash, whose own risks are reversed on it.
    """
    variates = np.empty((len(days), len(keys)), np.float32)
    own = model.own
    groups = np.zeros(len(days), np.int64) if own is None else own.groups
    threshold = np.uint32(0 if own is None else round(own.reversal_probability * 2**16))
    _mix(days, groups, threshold, columns, keys, (weights / STEPS_PER_UNIT).astype(np.float32), variates)
    return variates


def _place(orders: IntArray, steps: NDArray[np.int16], target: NDArray[np.int16]) -> None:
    np.put_along_axis(target, orders, steps, axis=1)


@kernel
def _mix(
    days: Words,
    groups: IntArray,
    threshold: np.uint32,
    columns: Words,
    keys: Words,
    weights: SingleArray,
    variates: SingleArray,
) -> None:
    u32, f32 = np.uint32, np.float32
    first, second = np.empty(len(keys), np.uint32), np.empty(len(keys), np.uint32)
    first_columns, second_columns, first_weights, second_weights = (
        columns[0],
        columns[1],
        weights[0],
        weights[1],
    )
    for row in range(len(days)):
        words, target, salt = days[row], variates[row], u32(groups[row] * 0x9E3779B9)
        # Two loops, because the look-ups cannot vectorise and the rest can.
        for j in range(len(keys)):
            first[j], second[j] = words[first_columns[j]], words[second_columns[j]]
        for j in range(len(keys)):
            # Wellons's 32-bit hash, each half of which decides for one of the two days.
            x = u32(keys[j] ^ salt)
            x = u32(u32(x ^ u32(x >> 16)) * u32(0x7FEB352D))
            x = u32(u32(x ^ u32(x >> 15)) * u32(0x846CA68B))
            x = u32(x ^ u32(x >> 16))
            one = first[j] if u32(x >> 16) < threshold else u32(first[j] << 16)
            other = second[j] if u32(x & 0xFFFF) < threshold else u32(second[j] << 16)
            target[j] = first_weights[j] * f32(np.int32(np.int32(one) >> 16)) + second_weights[j] * f32(
                np.int32(np.int32(other) >> 16)
            )
