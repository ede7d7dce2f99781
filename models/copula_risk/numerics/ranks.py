"""Ranks that treat ties alike, so that the order of the rows never matters."""

from functools import lru_cache

import numpy as np
from scipy import special

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.numerics.compiled import kernel


def doubled_ranks(rows: FloatArray) -> IntArray:
    """Twice the average rank within each row: 2 for the smallest, 2n for the largest."""
    ranks = np.empty(rows.shape, np.int64)
    _rank(np.ascontiguousarray(rows), np.ascontiguousarray(np.argsort(rows, axis=1)), ranks)
    return ranks


def rank_scores(rows: FloatArray) -> FloatArray:
    """The normal scores of rank / (n + 1)."""
    return _half_rank_scores(rows.shape[1])[doubled_ranks(rows) - 2]


def plotting_scores(count: int) -> FloatArray:
    """The normal scores of k / (n + 1), for k from 1 to n."""
    return _half_rank_scores(count)[::2]


def kendall_matrix(rows: FloatArray) -> FloatArray:
    """Kendall's τ-b between all rows, in n·log(n) steps a pair."""
    ranks = doubled_ranks(rows)
    concordance = np.empty((len(rows), len(rows)))
    _concordance(ranks, np.ascontiguousarray(np.argsort(ranks, axis=1)), concordance)
    untied = np.sqrt(np.maximum(np.diag(concordance), 1))
    tau = np.clip(concordance / np.outer(untied, untied), -1, 1)
    np.fill_diagonal(tau, 1)
    return np.asarray(tau)


@lru_cache(maxsize=8)
def _half_rank_scores(count: int) -> FloatArray:
    return np.asarray(special.ndtri(np.arange(2, 2 * count + 1) / (2 * count + 2)))


@kernel
def _rank(rows: FloatArray, orders: IntArray, ranks: IntArray) -> None:
    count = rows.shape[1]
    for row in range(len(rows)):
        values, order = rows[row], orders[row]
        start = 0
        while start < count:
            stop = start + 1
            while stop < count and values[order[stop]] == values[order[start]]:
                stop += 1
            for place in range(start, stop):
                ranks[row, order[place]] = start + stop + 1
            start = stop


@kernel
def _concordance(ranks: IntArray, orders: IntArray, concordance: FloatArray) -> None:
    """Concordant less discordant pairs, counted with a Fenwick tree over the second row's ranks."""
    count = ranks.shape[1]
    tree, equal = np.empty(count + 1, np.int64), np.empty(count + 1, np.int64)
    for first in range(len(ranks)):
        order = orders[first]
        for second in range(first + 1):
            tree[:], equal[:] = 0, 0
            balance = entered = 0
            for place in range(count):
                # Points tied in the first row enter together, after all of them were counted.
                while ranks[first, order[entered]] < ranks[first, order[place]]:
                    node = ranks[second, order[entered]] >> 1
                    equal[node] += 1
                    while node <= count:
                        tree[node] += 1
                        node += node & -node
                    entered += 1
                rank = ranks[second, order[place]] >> 1
                node, smaller = rank - 1, 0
                while node > 0:
                    smaller += tree[node]
                    node &= node - 1
                balance += 2 * smaller + equal[rank] - entered
            concordance[first, second] = concordance[second, first] = balance
