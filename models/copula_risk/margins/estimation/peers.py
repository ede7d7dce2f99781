"""Finding the series whose large moves come on the same days, which may then share news and parameters."""

import math

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray, SingleArray

FEWEST_PEERS = 3
_MOST_SEARCHES, _ROUNDS = 12, 4
_LARGEST_SIZE = 3.0  # deviations; one wild day must not make two series peers
# A member's sizes correlate with the mean of the others' by more than chance allows, and by half as much as
# the typical member's do. A correlation of _ALIKE is always enough, so that no tight sector shuts others out.
_CHANCE, _ALIKE = 3.0, 0.2


def peer_groups(residuals: FloatArray) -> list[IntArray]:
    """The columns of each group. `residuals` are days × series, each divided by its own recent volatility."""
    sizes = np.minimum(np.abs(residuals.T, dtype=np.float32, order="C"), _LARGEST_SIZE)
    sizes -= sizes.mean(axis=1, keepdims=True)
    sizes /= np.maximum(np.sqrt(np.vecdot(sizes, sizes)), 1e-3)[:, None]
    groups: list[BoolArray] = []
    left = np.arange(len(sizes))
    for _ in range(_MOST_SEARCHES):
        if len(left) < FEWEST_PEERS:
            break
        members, seeds = _grown_group(sizes[left])
        if found := members.sum() >= FEWEST_PEERS:
            groups.append(np.zeros(len(sizes), bool))
            groups[-1][left[members]] = True
        left = left[~(members if found else seeds)]
    if not groups:
        return []
    # Each series now joins the group that it is most like, if that is more than chance.
    correlations = np.array([_correlations(sizes, members) for members in groups])
    nearest = np.where(correlations.max(axis=0) > _chance(sizes), correlations.argmax(axis=0), -1)
    final = (np.flatnonzero(nearest == group) for group in range(len(groups)))
    return [columns for columns in final if len(columns) >= FEWEST_PEERS]


def _chance(sizes: SingleArray) -> float:
    return _CHANCE / math.sqrt(sizes.shape[1])


def _grown_group(sizes: SingleArray) -> tuple[BoolArray, BoolArray]:
    """Those that gather round the most typical series and its nearest; and these few seeds."""
    leader = _correlations(sizes, np.ones(len(sizes), bool)).argmax()
    seeds = np.zeros(len(sizes), bool)
    seeds[np.argpartition(sizes @ sizes[leader], -FEWEST_PEERS)[-FEWEST_PEERS:]] = True
    members, chance = seeds, _chance(sizes)
    for _ in range(_ROUNDS):
        correlations = _correlations(sizes, members)
        inside = np.sort(correlations[members])
        last, members = members, correlations > max(chance, min(inside[len(inside) // 2] / 2, _ALIKE))
        if members.sum() < 2 or (members == last).all():
            break
    return members, seeds


def _correlations(sizes: SingleArray, members: BoolArray) -> SingleArray:
    """Of each series with the sum of the members other than itself. Rows have unit length."""
    own = members.astype(np.float32)
    total = own @ sizes
    products = sizes @ total
    squares = total @ total - own * (2 * products - 1)
    return np.asarray((products - own) / np.sqrt(np.maximum(squares, 1e-6)))
