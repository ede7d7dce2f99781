"""Making copula data for tests and studies."""

import numpy as np

from copula_risk.copulas.composite.hac import HierarchicalCopula
from copula_risk.copulas.composite.hac_tree import Tree
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.numerics.ranks import rank_scores


def drawn(copula, days, seed=0):
    normals = np.random.default_rng(seed).standard_normal((copula.drivers, days), np.float32)
    return CopulaData(copula.sample(normals).astype(float))


def by_rank(data):
    return CopulaData(rank_scores(data.normal_scores))


def fitted(data, family, estimation="ifm", start=None, **options):
    return fit_copula(data, CopulaSpec(family=family, **options), estimation, start)


def equicorrelation(dimension, correlation):
    return correlation + (1 - correlation) * np.eye(dimension)


def hierarchy(generator, root):
    """From nested tuples: a node is a theta followed by its members, and a series is its number."""
    members, thetas = [], []

    def series_count(node):
        return 1 if isinstance(node, int) else sum(map(series_count, node[1:]))

    def label(node):
        if isinstance(node, int):
            return node
        members.append(tuple(map(label, node[1:])))
        thetas.append(node[0])
        return series_count(root) + len(members) - 1

    label(root)
    return HierarchicalCopula(generator, Tree(tuple(members)), np.array(thetas))


def groups(copula):
    """The sets of series under each node of a hierarchical copula, however the nodes are numbered."""
    nodes = copula.tree.meeting_nodes
    return {
        frozenset(np.flatnonzero((nodes == node).any(axis=0)).tolist()) for node in range(len(copula.theta))
    }


def normals_from(seed):
    rng = np.random.default_rng(seed)
    return lambda rows, paths: rng.standard_normal((rows, paths), np.float32)
