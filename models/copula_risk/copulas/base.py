"""What a copula offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, NamedTuple, Protocol, Self

import numpy as np

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.capacity import MAX_FULL_ML_SERIES, MAX_SERIES
from copula_risk.codec import stored
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.domains import Domain
from copula_risk.copulas.options import Option
from copula_risk.copulas.radial_sampler import RadialTables
from copula_risk.errors import InputError, Notice, json_pointer

Estimation = Literal["ifm", "cml", "inverse_tau"]
RANK_BASED = ("cml", "inverse_tau")
MoreNormals = Callable[[int, int], SingleArray]

PLAIN_AND_SURVIVAL: tuple[Mapping[str, Any], ...] = ({}, {"survival": True})


class CopulaSettings(Protocol):
    """What a family may read of the caller's choice. CopulaSpec, which knows every family, is one."""

    @property
    def family(self) -> str: ...

    @property
    def dynamics(self) -> str: ...

    @property
    def label(self) -> str: ...

    @property
    def fixed(self) -> Mapping[str, Any]:
        """The parameters that the caller gave."""

    @property
    def copula_class(self) -> type["Copula"]: ...

    @property
    def fitter(self) -> type["Copula"]:
        """The copula's class, or that of its survival form."""

    @property
    def component_specs(self) -> Sequence["CopulaSettings"]: ...

    def option(self, name: str) -> Any:
        """One of the family's `own_options`, as given or by default."""

    def changed(self, **fields: Any) -> Self: ...


class TailDependence(NamedTuple):
    """For each pair, the chance that one series is extreme given that the other is, in the limit."""

    lower: FloatArray
    upper: FloatArray

    @classmethod
    def of_all_pairs(cls, dimension: int, lower: float, upper: float) -> "TailDependence":
        same = np.eye(dimension, dtype=bool)
        return cls(np.where(same, 1.0, lower), np.where(same, 1.0, upper))


@stored("copula_fit")
@dataclass(frozen=True, eq=False)
class CopulaFit:
    copula: "Copula"
    log_likelihood: float | None  # none without a density
    warnings: tuple[Notice, ...] = ()
    fixed: tuple[str, ...] = ()  # the parameters that the caller gave
    chosen: "CopulaSettings | None" = None  # by `auto`

    @classmethod
    def of(cls, copula: "Copula", data: CopulaData, warnings: tuple[Notice, ...] = ()) -> Self:
        return cls(copula, float(copula.log_density(data).sum()), warnings)

    @property
    def parameter_count(self) -> int:
        """Of those estimated."""
        domains, values = self.copula.domains, self.copula.parameters
        return self.copula.parameter_count - sum(
            len(domains[name].to_free(values[name])) for name in self.fixed
        )

    @property
    def aic(self) -> float | None:
        return self._penalised(2)

    def bic(self, days: int) -> float | None:
        return self._penalised(math.log(max(days, 1)))

    def _penalised(self, penalty: float) -> float | None:
        return (
            None if self.log_likelihood is None else penalty * self.parameter_count - 2 * self.log_likelihood
        )


class Copula(ABC):
    family: ClassVar[str]
    summary: ClassVar[str]
    parameter_names: ClassVar[tuple[str, ...]] = ()
    fixable: ClassVar[Mapping[str, Domain]] = {}  # `fit` finds the caller's values in `spec.fixed`
    own_options: ClassVar[tuple[Option, ...]] = ()  # each becomes a field of CopulaSpec
    max_dimension: ClassVar[int | None] = None
    has_density: ClassVar[bool] = True
    needs_matrix: ClassVar[bool] = True  # of series by series, which limits their number
    reads_only_ranks: ClassVar[bool] = False  # so that the margins' distributions need not be evaluated
    by_tau: ClassVar[bool] = True  # whether Kendall's τ can estimate it
    mixable: ClassVar[bool] = False  # whether it may be part of a mixture, for which it needs `leading`
    relative_cost: ClassVar[int] = 1  # of a fit, roughly; it sizes the limit on bootstraps
    full_ml_series: ClassVar[int] = MAX_FULL_ML_SERIES  # the most that full maximum likelihood serves
    # The forms that `auto` and comparisons try, as fields of CopulaSpec, and for how many series.
    candidates: ClassVar[tuple[Mapping[str, Any], ...]] = ({},)
    candidate_dimensions: ClassVar[range] = range(2, MAX_SERIES + 1)

    @classmethod
    def variant(cls, spec: CopulaSettings) -> type["Copula"]:
        """The class that serves these options, if the family has several."""
        return cls

    @classmethod
    def offers_full_ml(cls) -> bool:
        """It needs a density, and parameters that an optimiser can move."""
        own_domains = cls.domains is not Copula.domains
        return cls.has_density and bool(cls.fixable or own_domains or not cls.parameter_names)

    @classmethod
    def fixable_in(cls, parts: Sequence[type["Copula"]]) -> Mapping[str, Domain]:
        """`fixable`, for a family that is made of the caller's choice of parts."""
        return cls.fixable

    @classmethod
    @abstractmethod
    def fit(
        cls, data: CopulaData, spec: "CopulaSettings", estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        """`start` is a fit to nearly the same data, which may save time."""

    @classmethod
    def check(cls, spec: "CopulaSettings", dimension: int) -> None:
        """Refuse options that do not suit this many series, before any fitting."""
        fixed_values(spec, cls.fixable, dimension)

    @classmethod
    def check_paths(cls, spec: CopulaSettings, dimension: int, paths: int, horizon_days: int) -> None:
        """`check_simulation`, before any fitting."""
        return

    @property
    @abstractmethod
    def parameters(self) -> Mapping[str, Any]:
        """Numbers or arrays, under the names that answers report."""

    @property
    @abstractmethod
    def parameter_count(self) -> int: ...

    @property
    def domains(self) -> Mapping[str, Domain]:
        """Of the parameters that an optimiser may move."""
        return self.fixable

    def with_parameters(self, values: Mapping[str, Any]) -> Self:
        return replace(self, **values)  # type: ignore[type-var]

    def fixed_by(self, spec: "CopulaSettings", dimension: int) -> Self:
        """With the caller's values in place."""
        return self.with_parameters(fixed_values(spec, self.domains, dimension))

    def structure(self, names: Sequence[str]) -> Mapping[str, Any] | None:
        """What the parameters alone do not say, such as a tree, ready for JSON."""
        return None

    def tail_dependence(self) -> TailDependence | None:
        """None without a closed form."""
        return None

    @abstractmethod
    def log_density(self, data: CopulaData) -> FloatArray: ...

    def leading(self, count: int) -> Self:
        """The copula of the first `count` series alone."""
        return replace(self, dimension=count)  # type: ignore[type-var]

    def reweighted(self, data: CopulaData, weights: FloatArray) -> Self:
        """With its correlation matrix, if it has one, a step nearer the maximum for days so weighted."""
        return self

    @property
    def allows_negative_dependence(self) -> bool:
        return True

    def rosenblatt(self, data: CopulaData) -> FloatArray:
        """Each series' score given those before it: independent normals, if the copula is the true one."""
        raise InputError("no_rosenblatt_transform", f"The {self.family} copula has no Rosenblatt transform.")

    @property
    @abstractmethod
    def drivers(self) -> int:
        """How many independent normals make one draw."""

    @abstractmethod
    def sample(self, normals: SingleArray) -> SingleArray:
        """Drivers × paths independent normals to series × paths normal scores. It may overwrite them.

        The first drivers should matter most: Sobol points are most even there.
        """

    @property
    def radial_tables(self) -> RadialTables | None:
        """Of an Archimedean copula. A mixture of two that have them draws both parts in one pass."""
        return None

    def walk(
        self, days: Iterable[SingleArray], horizon_days: int, more: MoreNormals
    ) -> Iterator[SingleArray]:
        """`sample`, day after day along the same paths. `more(rows, paths)` draws further normals."""
        return map(self.sample, days)

    def check_simulation(self, paths: int, horizon_days: int) -> None:
        """Refuse a simulation that this family would be too slow for."""
        return

    def state_size(self, horizon_days: int) -> int:
        """Numbers that `walk` holds for each path."""
        return 0

    @property
    def dynamic(self) -> bool:
        """Whether new days change it between fits."""
        return False

    def advanced(self, new_days: CopulaData) -> "Copula":
        return self


def fixed_values(spec: "CopulaSettings", domains: Mapping[str, Domain], dimension: int) -> dict[str, Any]:
    """The caller's parameters, checked now that the number of series is known."""
    values = {}
    for name, value in spec.fixed.items():
        try:
            values[name] = domains[name].accepted(value, dimension)
        except ValueError as error:
            pointer = json_pointer("model", "copula", "parameters", name)
            raise InputError("invalid_parameter", f"Here {name} {error}.", pointer) from None
    return values
