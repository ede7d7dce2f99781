"""The ways in which a request names its history and its model."""

from collections.abc import Callable, Collection
from typing import Self

from pydantic import Field, model_validator

from copula_risk.analysis.risk import ForecastRequest, RiskRequest
from copula_risk.errors import InputError
from copula_risk.market.history import History, HistorySpec
from copula_risk.market.window import market_window
from copula_risk.methods.registry import METHODS
from copula_risk.methods.spec import ModelSpec
from copula_risk.spec import IsoDate, Spec
from copula_risk_service.core.routing import Id
from copula_risk_service.store.workspace import FoundModel, Workspace


class HistorySource(Spec):
    history: HistorySpec | None = Field(None, description="The history itself.")
    history_id: Id | None = Field(None, description="In place of `history`: a stored one, or `sample`.")
    as_of: IsoDate | None = Field(None, description="Use nothing of the history after this date.")

    @model_validator(mode="after")
    def _names_one_source(self) -> Self:
        self._check_sources()
        return self

    def _check_sources(self) -> None:
        if self.history is not None and self.history_id is not None:
            raise InputError("conflicting_fields", "Give 'history' or 'history_id', not both.", "/history_id")
        if self.history is None and self.history_id is None:
            raise InputError("missing", "Give 'history', or the 'history_id' of a stored one.", "/history")

    def find_history(self, workspace: Workspace) -> History:
        if self.history is not None:
            return self.history.to_history().as_of(self.as_of)
        return workspace.history(str(self.history_id), "/history_id").as_of(self.as_of)


class ModelSource(HistorySource):
    model: ModelSpec | None = Field(None, description="What to fit; the default model if absent.")
    model_id: Id | None = Field(None, description="A fitted model, in place of the history and `model`.")

    def _check_sources(self) -> None:
        given = [
            name for name in ("history", "history_id", "as_of", "model") if getattr(self, name) is not None
        ]
        if self.model_id is not None and given:
            message = (
                f"A fitted model already has its history and its settings: drop '{given[0]}' or 'model_id'."
            )
            raise InputError("conflicting_fields", message, "/model_id")
        if self.model_id is None:
            super()._check_sources()

    def find_model(
        self,
        workspace: Workspace,
        series: Callable[[History], Collection[str]] | None = None,
        check: Callable[[int], None] | None = None,
        history: History | None = None,
    ) -> FoundModel:
        """The model, fitted unless it is cached, to the `series` that matter or else to all.

        `check` is given the number of risk factors, and may refuse the request before any fitting.
        `history` is this request's own, if the route has found it already.
        """
        if self.model_id is not None:
            return workspace.model(self.model_id, "/model_id")
        history, spec = history or self.find_history(workspace), self.model or ModelSpec()
        window = market_window(history, None if series is None else series(history), spec)
        if check is not None:
            check(len(window.names))
        METHODS[spec.method].check(spec, len(window.names), window.days, *self._simulated(len(window.names)))
        return workspace.fitted(window, spec)

    def _simulated(self, factors: int) -> tuple[int | None, int]:
        """The paths and the horizon that the request starts with, if it simulates."""
        request: object = self
        if isinstance(request, RiskRequest):
            return request.first_simulation(factors).paths, request.horizon_days
        if isinstance(request, ForecastRequest):
            return request.simulation.paths, request.horizon_days
        return None, 1
