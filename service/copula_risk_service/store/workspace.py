"""Stored histories and fitted models, as the code in a worker sees them."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any

from copula_risk.codec import StoredFormatError, decode, encode
from copula_risk.errors import Notice, merged
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.history import History
from copula_risk.market.window import MarketWindow, market_window
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model, model_id
from copula_risk.methods.spec import ModelSpec
from copula_risk_service.core.logs import log
from copula_risk_service.core.problems import ServiceError
from copula_risk_service.core.settings import Settings
from copula_risk_service.store.base import Change, Priority, Store, StoreFullError, StoreUnavailableError
from copula_risk_service.store.leases import Lease
from copula_risk_service.store.patches import read_whole

SAMPLE = "sample"
_POLL_SECONDS = (0.005, 0.1)
_NOT_STORED = Notice(
    "store_unavailable",
    "The store cannot be reached, so the model was fitted afresh and its id was not kept. The figures are "
    "not affected. Fit it again later if you need its id.",
    severity="info",
)
_NO_ROOM = Notice(
    "store_full",
    "The store has no room for the model, so its id was not kept. The figures are not affected. Make room "
    "and fit it again if you need its id.",
    severity="info",
)


@dataclass(frozen=True)
class FoundModel:
    id: str
    model: FittedModel
    cached: bool
    warnings: tuple[Notice, ...] = ()  # about the store

    def report_fields(self, report: Any) -> dict[str, Any]:
        """The fields of a report on this model, with these warnings added to its own."""
        values = {field.name: getattr(report, field.name) for field in fields(report)}
        return values | {"warnings": merged((*report.warnings, *self.warnings))}


@dataclass(frozen=True)
class Workspace:
    """`pointer` names the field that held an id, for the 404; leave it out for an id in the path."""

    settings: Settings
    store: Store

    def history(self, history_id: str, pointer: str | None = None) -> History:
        if history_id in (SAMPLE, sample_history().id):
            return sample_history()
        record = self.store.read(f"history/{history_id}")
        if record is None:
            raise _not_found("history_not_found", f"No history has the id '{history_id}'.", pointer)
        return decode(record, History)

    def save_history(self, history: History) -> None:
        """It stays until it is deleted."""
        self.store.commit(
            Change(write={f"history/{history.id}": encode(history)}, priority=Priority.NEW_WORK)
        )

    def delete_history(self, history_id: str) -> None:
        if self.history(history_id) is sample_history():
            raise ServiceError(409, "sample_is_permanent", "The sample history cannot be deleted.")
        self.store.commit(Change(write={f"history/{history_id}": None}))

    def model(self, model_id: str, pointer: str | None = None) -> FoundModel:
        if model_id == SAMPLE:
            return self.fitted(market_window(sample_history(), None, ModelSpec()), ModelSpec())
        key = f"model/{model_id}"
        record = self.store.cached(key, self.settings.cache_seconds) or read_whole(self.store, key)
        if record is None:
            detail = f"No model has the id '{model_id}'. If it has left the cache, fit it again."
            raise _not_found("model_not_found", detail, pointer)
        return FoundModel(model_id, decode_model(record), cached=True)

    def fitted(self, window: MarketWindow, spec: ModelSpec) -> FoundModel:
        return self.cached_or_made(model_id(window, spec), lambda: fit_model(window, spec))

    def cached_or_made(self, model_id: str, make: Callable[[], FittedModel]) -> FoundModel:
        """The cached model of this id. Of all the workers that miss it together, one makes it."""
        lease = Lease(self.store, f"model/{model_id}")
        pause, longest_pause = _POLL_SECONDS
        try:
            while (model := self._cached_model(model_id)) is None and not lease.acquire():
                time.sleep(pause)
                pause = min(1.5 * pause, longest_pause)
        except StoreUnavailableError:
            return self._made(model_id, make)
        if model is not None:
            return FoundModel(model_id, model, cached=True)
        with lease.held():
            with suppress(StoreUnavailableError):
                model = self._cached_model(model_id)  # its maker may have finished since the last look
            return self._made(model_id, make) if model is None else FoundModel(model_id, model, cached=True)

    def _cached_model(self, model_id: str) -> FittedModel | None:
        record = self.store.cached(f"model/{model_id}", self.settings.cache_seconds)
        try:
            return None if record is None else decode_model(record)
        except StoredFormatError:
            return None

    def _made(self, model_id: str, make: Callable[[], FittedModel]) -> FoundModel:
        record = encode(make())
        log("model_made", model_id=model_id, bytes=len(record))
        # Reading it back gives the layout in memory of a cached model, and so the very same rounding.
        model = decode_model(record)
        try:
            self.store.cache(f"model/{model_id}", record, self.settings.cache_seconds)
        except StoreFullError:
            return FoundModel(model_id, model, cached=False, warnings=(_NO_ROOM,))
        except StoreUnavailableError:
            return FoundModel(model_id, model, cached=False, warnings=(_NOT_STORED,))
        return FoundModel(model_id, model, cached=False)


def decode_model(record: bytes) -> FittedModel:
    return decode(record, FittedModel)  # type: ignore[type-abstract]  # it is only checked, never made


def _not_found(code: str, detail: str, pointer: str | None) -> ServiceError:
    return ServiceError(404, code, detail) if pointer is None else ServiceError.at(pointer, 404, code, detail)
