"""Engle's (2002) DCC-GARCH: with normal margins, a Gaussian DCC copula is the same model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from copula_risk.codec import stored
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.market.window import MarketWindow
from copula_risk.methods.base import CONSTANT_NORMAL
from copula_risk.methods.choice import ModelChoice
from copula_risk.methods.copula_garch import CopulaGarchModel

_IMPLIED = {"copula": CopulaSpec(family="gaussian", dynamics="dcc"), "estimation": "ifm"}


@stored("dcc_garch_model")
@dataclass(frozen=True, eq=False)
class DccGarchModel(CopulaGarchModel):
    summary = "GARCH margins, joined by Engle's dynamic conditional correlation."
    options: ClassVar[Mapping[str, Any]] = {"margins": {"volatility": "garch", "distribution": "normal"}}
    holds_a_matrix = True

    @classmethod
    def without_memory(cls, spec: ModelChoice) -> Mapping[str, Any]:
        return {**super().without_memory(spec), "method": "copula", "copula": CONSTANT_NORMAL["copula"]}

    @classmethod
    def check(
        cls, spec: ModelChoice, series: int, days: int, paths: int | None = None, horizon_days: int = 1
    ) -> None:
        super().check(spec.model_copy(update=_IMPLIED), series, days, paths, horizon_days)

    @classmethod
    def fit(cls, window: MarketWindow, spec: ModelChoice, start: Self | None = None) -> Self:
        return super().fit(window, spec.model_copy(update=_IMPLIED), start)
