"""What an innovation distribution offers. Each has zero mean and unit variance."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar, Self

from copula_risk.arrays import FloatArray
from copula_risk.margins.ranges import Range, Values
from copula_risk.numerics.inversion import scores_in


class Innovation(ABC):
    summary: ClassVar[str]

    @abstractmethod
    def quantile_table(self) -> FloatArray:
        """The quantiles at the normal scores of SCORE_GRID."""

    @cached_property
    def quantiles(self) -> FloatArray:
        """That table, kept: a backtest reads it every day until the next fit."""
        return self.quantile_table()

    def scores(self, residuals: FloatArray) -> FloatArray:
        """Normal scores of the distribution function: finite even where that rounds to 0 or 1."""
        return scores_in(self.quantiles, residuals)

    @property
    def largest_seen(self) -> float:
        """The size of the largest observed residual that it reproduces, which no bound may cut."""
        return 0.0


class ParametricInnovation(Innovation):
    """Estimated with the mean and the volatility. Its dataclass fields are its parameters."""

    ranges: ClassVar[Mapping[str, Range]] = {}

    @classmethod
    def of(cls, values: Values) -> Self:
        return cls(**{name: values[name] for name in cls.ranges})

    @abstractmethod
    def log_density(self, residuals: FloatArray) -> FloatArray: ...

    @property
    def collapsed(self) -> bool:
        """Whether it has shrunk to a spike, which is likeliest for a series with many unchanged days."""
        return False


class ResidualInnovation(Innovation):
    """Estimated afterwards, from the residuals of a fit under a working distribution.

    `scores` reads residuals in the units in which they were given; `quantile_table` is always standardised.
    """

    working_distribution: ClassVar[str] = "normal"

    @classmethod
    @abstractmethod
    def from_residuals(cls, residuals: FloatArray) -> Self: ...

    @property
    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation, in the units of the residuals."""

    @abstractmethod
    def divided(self, divisor: float) -> Self:
        """The distribution of residuals / divisor."""

    @property
    def estimates(self) -> Mapping[str, tuple[float, float | None]]:
        """Any parameters of its own, each with its standard error."""
        return {}
