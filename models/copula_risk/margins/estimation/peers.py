"""Finding the series that move alike, which may then share news and parameters.

Series are peers if their large moves come on the same days. That is hard to see in a short or calm window,
so those left over are compared once more, by the plain correlation of their moves.
"""

import math

import numpy as np

from copula_risk.arrays import BoolArray, FloatArray, IntArray, SingleArray

FEWEST_PEERS = 3
_MOST_SEARCHES, _ROUNDS = 12, 4
_LARGEST_SIZE = 3.0  # deviations; one wild day must not make two series peers
_CHANCE = 3.0  # standard errors of a correlation
_ALIKE = 0.2  # a correlation with a group that is always enough, so that no tight sector shuts others out
_LEAST_PLAIN_CORRELATION = 0.3


def peer_groups(residuals: FloatArray) -> list[IntArray]:
    """The columns of each group. `residuals` are days × series, each divided by its own recent volatility."""
    moves = np.array(residuals.T, np.float32, order="C").clip(-_LARGEST_SIZE, _LARGEST_SIZE)
    group_of = np.full(len(moves), -1)
    _assign(_standardised(np.abs(moves)), group_of, 0.0)
    if (group_of < 0).any():
        _assign(_standardised(moves), group_of, _LEAST_PLAIN_CORRELATION)
    groups = (np.flatnonzero(group_of == group) for group in range(group_of.max() + 1))
    return [columns for columns in groups if len(columns) >= FEWEST_PEERS]


def _standardised(rows: SingleArray) -> SingleArray:
    """With zero mean and unit length."""
    centred = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(centred / np.maximum(np.sqrt(np.vecdot(centred, centred)), 1e-3)[:, None])


def _assign(rows: SingleArray, group_of: IntArray, least: float) -> None:
    """Give a group to series that have none: a known one if they correlate with it, or else a new one."""
    least, free = max(least, _CHANCE / math.sqrt(rows.shape[1])), group_of < 0
    _join_nearest(rows, group_of, free, least)
    left = np.flatnonzero(group_of < 0)
    # Among many series, some look alike by chance.
    convincing = max(least, (math.sqrt(2 * math.log(len(rows))) + 1.5) / math.sqrt(rows.shape[1]))
    for _ in range(_MOST_SEARCHES):
        if len(left) < FEWEST_PEERS:
            break
        members, typical = _grown_group(rows[left], least)
        if members.sum() >= FEWEST_PEERS and typical > convincing:
            group_of[left[members]] = group_of.max() + 1
        left = left[~members]
    _join_nearest(rows, group_of, free, least)


def _join_nearest(rows: SingleArray, group_of: IntArray, free: BoolArray, least: float) -> None:
    if group_of.max() >= 0:
        correlations = np.array([_correlations(rows, group_of == each) for each in range(group_of.max() + 1)])
        group_of[free] = np.where(correlations.max(axis=0) > least, correlations.argmax(axis=0), -1)[free]


def _grown_group(rows: SingleArray, least: float) -> tuple[BoolArray, float]:
    """Those that gather round the most typical series, and their median correlation with the others."""
    leader = _correlations(rows, np.ones(len(rows), bool)).argmax()
    members, typical = np.zeros(len(rows), bool), 0.0
    members[np.argpartition(rows @ rows[leader], -FEWEST_PEERS)[-FEWEST_PEERS:]] = True
    for _ in range(_ROUNDS):
        correlations = _correlations(rows, members)
        typical = float(np.sort(correlations[members])[members.sum() // 2])
        grown = correlations > max(least, min(typical / 2, _ALIKE))
        if grown.sum() < 2:
            return members, 0.0
        if (grown == members).all():
            break
        members = grown
    return members, typical


def _correlations(rows: SingleArray, members: BoolArray) -> SingleArray:
    """Of each series with the sum of the members other than itself."""
    own = members.astype(np.float32)
    total = own @ rows
    products = rows @ total
    squares = total @ total - own * (2 * products - 1)
    return np.asarray((products - own) / np.sqrt(np.maximum(squares, 1e-6)))
