"""Vine copulas, built from one bivariate copula for each pair, through pyvinecopulib.

c(u) = Π c_{j,k|D}(u_{j|D}, u_{k|D}), over the edges of a sequence of trees (Aas, Czado, Frigessi and Bakken,
2009). Regular trees are chosen as in Dißmann, Brechmann, Czado and Kurowicka (2013).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np
from scipy import special

from copula_risk import capacity
from copula_risk.arrays import FloatArray, IntArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.base import Copula, CopulaFit, CopulaSettings, Estimation, TailDependence
from copula_risk.copulas.composite.vine_orders import path_order, star_order
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Domain
from copula_risk.copulas.options import Option
from copula_risk.errors import InputError, Notice
from copula_risk.numerics.score_tables import SCORE_LIMIT
from copula_risk.spec import Integer

if TYPE_CHECKING:
    from pyvinecopulib import Bicop, Vinecop

# pyvinecopulib's families on offer, with the names of their parameters.
_PAIR_FAMILIES = {
    "indep": (),
    "gaussian": ("correlation",),
    "student": ("correlation", "nu"),
    "clayton": ("theta",),
    "gumbel": ("theta",),
    "frank": ("theta",),
    "joe": ("theta",),
}
_AT_BOUND = 1e-4  # of a parameter's range


@dataclass(frozen=True, eq=False)
class _Box(Domain):
    lows: FloatArray
    highs: FloatArray

    free_bounds = (1e-6, 1 - 1e-6)

    def to_free(self, value: FloatArray) -> FloatArray:
        return (value - self.lows) / (self.highs - self.lows)

    def from_free(self, coordinates: FloatArray) -> FloatArray:
        return self.lows + coordinates * (self.highs - self.lows)


@stored("vine_copula")
@dataclass(frozen=True, eq=False)
class VineCopula(Copula):
    family = "vine"
    summary = (
        "A bivariate copula for each pair, given those between them: the most flexible, and the slowest."
    )
    parameter_names = ("pairs",)
    own_options = (
        Option("structure", ": `regular` (if absent), `c` or `d`.", "regular", ("regular", "c", "d")),
        Option(
            "pairs",
            ": Student pairs (if absent), or a family chosen for each pair by BIC.",
            "student",
            ("student", "auto"),
        ),
        Option(
            "truncation",
            ": the trees fitted, the rest being independent; all if absent.",
            annotation=lambda _: Integer,
            limits={"ge": 1, "le": capacity.MAX_MATRIX_SERIES},
            label="{} trees",
        ),
    )
    full_ml_series = capacity.MAX_FULL_ML_VINE_SERIES
    relative_cost = 500
    max_dimension = capacity.MAX_VINE_PAIRS // 2
    candidate_dimensions = range(3, 7)  # so that what `auto` chooses can be simulated for a year

    matrix: IntArray  # pyvinecopulib's form of the trees
    families: tuple[str, ...]  # by pair, tree after tree
    rotations: tuple[int, ...]
    pairs: FloatArray  # the parameters of each pair in turn

    @classmethod
    def check(cls, spec: CopulaSettings, dimension: int) -> None:
        _library()
        counts = _pair_counts(dimension)
        pairs = counts[: spec.option("truncation")][-1]
        if pairs > capacity.MAX_VINE_PAIRS:
            message = (
                f"This vine would have {pairs:,} pairs; the limit is {capacity.MAX_VINE_PAIRS}. "
                f"Set truncation to {np.count_nonzero(counts <= capacity.MAX_VINE_PAIRS)} or less, "
                "or use the 'student' family."
            )
            raise InputError("limit_exceeded", message, "/model/copula/truncation")

    @classmethod
    def check_paths(cls, spec: CopulaSettings, dimension: int, paths: int, horizon_days: int) -> None:
        _check_paths(int(_pair_counts(dimension)[: spec.option("truncation")][-1]), paths, horizon_days)

    @classmethod
    def fit(
        cls, data: CopulaData, spec: CopulaSettings, estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        pv = _library()
        trees = min(spec.option("truncation") or data.dimension, data.dimension - 1)
        names = _PAIR_FAMILIES if spec.option("pairs") == "auto" else ["student"]
        controls = pv.FitControlsVinecop(
            family_set=[getattr(pv.BicopFamily, name) for name in names],
            parametric_method="itau" if estimation == "inverse_tau" else "mle",
            selection_criterion="bic",
            trunc_lvl=trees,
        )
        structure = None
        if spec.option("structure") == "c":  # pyvinecopulib lists the first root last
            structure = pv.CVineStructure([each + 1 for each in reversed(star_order(data.kendall))], trees)
        elif spec.option("structure") == "d":
            structure = pv.DVineStructure([each + 1 for each in path_order(data.kendall)], trees)
        copula = cls.of(pv.Vinecop.from_data(data.uniforms.T, controls, structure=structure))
        return CopulaFit.of(copula, data, copula._bound_warnings())

    @classmethod
    def of(cls, engine: "Vinecop") -> Self:
        pairs = [pair for tree in engine.pair_copulas for pair in tree]
        return cls(
            engine.matrix.astype(np.int64),
            tuple(pair.family.name for pair in pairs),
            tuple(pair.rotation for pair in pairs),
            np.concatenate([pair.parameters.ravel() for pair in pairs]),
        )

    @cached_property
    def engine(self) -> "Vinecop":
        pairs, trees = list(self._pair_copulas), list[list["Bicop"]]()
        while pairs:
            edges = self.drivers - 1 - len(trees)
            trees.append(pairs[:edges])
            del pairs[:edges]
        matrix = self.matrix.astype(np.uint64)
        return cast("Vinecop", _library().Vinecop.from_structure(matrix=matrix, pair_copulas=trees))

    @property
    def parameters(self) -> Mapping[str, Any]:
        return {"pairs": self.pairs}

    @property
    def parameter_count(self) -> int:
        return len(self.pairs)

    @property
    def domains(self) -> Mapping[str, Domain]:
        lows = np.concatenate([pair.parameters_lower_bounds.ravel() for pair in self._pair_copulas])
        highs = np.concatenate([pair.parameters_upper_bounds.ravel() for pair in self._pair_copulas])
        return {"pairs": _Box(lows, highs)}

    def by_pair(self, values: FloatArray) -> list[FloatArray]:
        """Split an array that has a row for each parameter."""
        return np.split(values, np.cumsum([len(_PAIR_FAMILIES[name]) for name in self.families])[:-1])

    def structure(self, names: Sequence[str]) -> Mapping[str, Any]:
        def described(edge: Mapping[str, Any]) -> dict[str, Any]:
            pair = edge["pair_copula"]
            family = pair.family.name
            return {
                "series": [names[each - 1] for each in edge["conditioned"]],
                "given": [names[each - 1] for each in edge["conditioning"]],
                "family": "independence" if family == "indep" else family,
                "rotation": pair.rotation,
                "parameters": dict(
                    zip(_PAIR_FAMILIES[family], pair.parameters.ravel().tolist(), strict=True)
                ),
                "kendall_tau": pair.tau,
                "tail_dependence": {"lower": float(pair.taildep[0, 0]), "upper": float(pair.taildep[1, 1])},
            }

        return {"trees": [[described(edge) for edge in tree] for tree in self.engine.get_trees()]}

    def tail_dependence(self) -> TailDependence | None:
        """Series that the first tree does not join have no closed form; `structure` gives each pair's."""
        return (
            TailDependence.of_all_pairs(2, *np.diag(self._pair_copulas[0].taildep))
            if self.drivers == 2
            else None
        )

    def log_density(self, data: CopulaData) -> FloatArray:
        return np.asarray(self.engine.logpdf(data.uniforms.T))

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        """In the vine's own order of the series."""
        return _scores(self.engine.rosenblatt(data.uniforms.T))

    @property
    def drivers(self) -> int:
        return len(self.matrix)

    def sample(self, normals: SingleArray) -> SingleArray:
        levels = np.empty(normals.shape)
        levels[np.array(self.engine.order[::-1]) - 1] = special.ndtr(normals.astype(float))
        return np.ascontiguousarray(_scores(self.engine.inverse_rosenblatt(levels.T)), np.float32)

    def check_simulation(self, paths: int, horizon_days: int) -> None:
        _library()  # a stored vine may come from another machine
        _check_paths(len(self.families), paths, horizon_days)

    @cached_property
    def _pair_copulas(self) -> list["Bicop"]:
        pv = _library()
        return [
            pv.Bicop(
                getattr(pv.BicopFamily, name), rotation, values[:, None] if len(values) else np.empty((0, 0))
            )
            for name, rotation, values in zip(
                self.families, self.rotations, self.by_pair(self.pairs), strict=True
            )
        ]

    def _bound_warnings(self) -> tuple[Notice, ...]:
        coordinates = self.domains["pairs"].to_free(self.pairs)
        count = sum((np.abs(each - 0.5) > 0.5 - _AT_BOUND).any() for each in self.by_pair(coordinates))
        message = (
            f"In {count} of the vine's {len(self.families)} pairs a parameter stopped at its bound. With "
            "'pairs' set to 'auto', each pair takes the family that suits it."
        )
        return (Notice("parameter_at_bound", message),) if count else ()


def _library() -> Any:
    try:
        import pyvinecopulib
    except ImportError:
        message = (
            "Vines need the package pyvinecopulib, which is not installed here. Install it, or use the "
            "'student' or 'empirical' family."
        )
        raise InputError("family_unavailable", message, "/model/copula/family") from None
    return pyvinecopulib


def _pair_counts(dimension: int) -> IntArray:
    """In the first tree, the first two, and so on."""
    return np.cumsum(np.arange(dimension - 1, 0, -1))


def _check_paths(pairs: int, paths: int, horizon_days: int) -> None:
    if paths > (affordable := capacity.MAX_VINE_STEPS // (pairs * horizon_days)):
        message = (
            f"A vine of {pairs} pairs can simulate {affordable:,} paths over this horizon. "
            "Ask for fewer, set the copula's truncation, or use the 'student' family."
        )
        raise InputError("limit_exceeded", message, "/simulation/paths")


def _scores(uniforms: FloatArray) -> FloatArray:
    """From pyvinecopulib's days × series, which may round to 0 or 1."""
    return np.asarray(np.clip(special.ndtri(uniforms.T), -SCORE_LIMIT, SCORE_LIMIT))
