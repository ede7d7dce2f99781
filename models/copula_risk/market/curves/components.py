"""The principal components of a curve's daily changes."""

from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.market.sample import EstimationSample


@dataclass(frozen=True)
class PrincipalComponents:
    """Largest first. A row of `loadings` has length 1, and its largest entry is positive."""

    deviations: tuple[float, ...]  # daily, as decimal rates
    explained: tuple[float, ...]  # shares of the variance
    loadings: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class CurveComponents:
    factors: tuple[str, ...]
    maturities: tuple[float, ...]
    forwards: PrincipalComponents
    zero_yields: PrincipalComponents


def curve_components(sample: EstimationSample) -> dict[str, CurveComponents]:
    components = {}
    for curve, spec in sample.curves.items():
        names, knots = spec.forward_names(curve), np.array(spec.knots)
        forwards = sample.changes[:, [sample.column_of[name] for name in names]]
        zero_yields = np.cumsum(forwards * np.diff(knots), axis=1) / knots[1:]
        components[curve] = CurveComponents(
            tuple(names), tuple(spec.knots[1:]), _components(forwards), _components(zero_yields)
        )
    return components


def _components(changes: FloatArray) -> PrincipalComponents:
    variances, vectors = np.linalg.eigh(np.atleast_2d(np.cov(changes, rowvar=False)))
    variances, loadings = np.maximum(variances[::-1], 0.0), vectors.T[::-1]
    largest = np.take_along_axis(loadings, np.abs(loadings).argmax(axis=1)[:, None], axis=1)
    return PrincipalComponents(
        deviations=tuple(np.sqrt(variances).tolist()),
        explained=tuple((variances / (variances.sum() or 1.0)).tolist()),
        loadings=tuple(map(tuple, (loadings * np.sign(largest)).tolist())),
    )
