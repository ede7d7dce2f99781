"""The tree of a hierarchical copula, and how it is found from Kendall's τ."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from copula_risk.arrays import FloatArray, IntArray
from copula_risk.codec import stored

# A node is kept if its τ exceeds its parent's by this many (1 − τ²)/√days: about three standard errors.
_DISTINCT = 2.0


@stored("hac_tree")
@dataclass(frozen=True)
class Tree:
    """Each node lists its members. The series are numbered first, then the nodes, with the root last."""

    members: tuple[tuple[int, ...], ...]

    @classmethod
    def binary(cls, kendall: FloatArray) -> Self:
        """Join the two groups with the highest mean τ, again and again. That mean can only fall."""
        from scipy.cluster.hierarchy import linkage

        joins = linkage(1 - kendall[np.triu_indices(len(kendall), 1)], "average")
        return cls(tuple((int(first), int(second)) for first, second, *_ in joins))

    def aggregated(self, kendall: FloatArray, days: int) -> Self:
        """Without the nodes that the data cannot tell from their parents."""
        tree = self
        while len(tree.members) > 1:
            taus = np.maximum(tree.mean_by_node(kendall), 0)
            above = taus[tree.parents]
            gaps = (taus[:-1] - above) * math.sqrt(days) / np.maximum(1 - above**2, 1e-9)
            if gaps.min() >= _DISTINCT:
                break
            tree = tree._without(int(gaps.argmin()))
        return tree

    @cached_property
    def dimension(self) -> int:
        return sum(map(len, self.members)) - len(self.members) + 1

    @cached_property
    def parents(self) -> IntArray:
        """Of each node but the root."""
        parent_of = {member: node for node, members in enumerate(self.members) for member in members}
        return np.array([parent_of[self.dimension + node] for node in range(len(self.members) - 1)], np.int64)

    @cached_property
    def meeting_nodes(self) -> IntArray:
        """For each pair of series, the node at which they first meet; −1 on the diagonal."""
        nodes = np.full((self.dimension, self.dimension), -1)
        below = [[series] for series in range(self.dimension)]
        for node, members in enumerate(self.members):
            joined: list[int] = []
            for member in members:
                nodes[np.ix_(joined, below[member])] = nodes[np.ix_(below[member], joined)] = node
                joined += below[member]
            below.append(joined)
        return nodes

    def series_at(self, node: int) -> list[int]:
        return [member for member in self.members[node] if member < self.dimension]

    def children(self, node: int) -> list[int]:
        return [member - self.dimension for member in self.members[node] if member >= self.dimension]

    def mean_by_node(self, matrix: FloatArray) -> FloatArray:
        labels = self.meeting_nodes.ravel() + 1
        return np.asarray((np.bincount(labels, matrix.ravel()) / np.bincount(labels))[1:])

    def _without(self, node: int) -> Self:
        label, members = self.dimension + node, list(self.members)
        members[self.parents[node]] += members[node]
        del members[node]
        return type(self)(tuple(tuple(m - (m > label) for m in each if m != label) for each in members))
