"""What a copula offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from copula_risk.arrays import FloatArray, SingleArray
from copula_risk.codec import stored
from copula_risk.copulas.data import CopulaData
from copula_risk.errors import Notice

if TYPE_CHECKING:
    from copula_risk.copulas.spec import CopulaSpec

Estimation = Literal["ifm", "cml", "inverse_tau"]
MoreNormals = Callable[[int, int], SingleArray]


@stored("copula_fit")
@dataclass(frozen=True, eq=False)
class CopulaFit:
    copula: "Copula"
    log_likelihood: float | None  # none without a density
    warnings: tuple[Notice, ...] = ()


class Copula(ABC):
    family: ClassVar[str]
    summary: ClassVar[str]

    @classmethod
    @abstractmethod
    def fit(
        cls, data: CopulaData, spec: "CopulaSpec", estimation: Estimation, start: Self | None
    ) -> CopulaFit:
        """`start` is a fit to nearly the same data, which may save time."""

    @property
    @abstractmethod
    def parameters(self) -> Mapping[str, Any]:
        """Numbers or arrays, under the names that answers report."""

    @property
    @abstractmethod
    def parameter_count(self) -> int: ...

    @abstractmethod
    def log_density(self, data: CopulaData) -> FloatArray: ...

    @property
    @abstractmethod
    def drivers(self) -> int:
        """How many independent normals make one draw."""

    @abstractmethod
    def sample(self, normals: SingleArray) -> SingleArray:
        """Drivers × paths independent normals to series × paths normal scores. It may overwrite them.

        The first drivers should matter most: Sobol points are most even there.
        """

    def walk(
        self, days: Iterable[SingleArray], horizon_days: int, more: MoreNormals
    ) -> Iterator[SingleArray]:
        """`sample`, day after day along the same paths. `more(rows, paths)` draws further normals."""
        return map(self.sample, days)

    def state_size(self, horizon_days: int) -> int:
        """Numbers that `walk` holds for each path."""
        return 0

    @property
    def dynamic(self) -> bool:
        """Whether new days change it between fits."""
        return False

    def advanced(self, new_days: CopulaData) -> "Copula":
        return self
