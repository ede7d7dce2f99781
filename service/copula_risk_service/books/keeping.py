"""Keeping the models that books use. Each is written once, since later ones may be patches on it.

model/ID              a fitted model, whole or as a patch
book-models/kept      a stamp that changes whenever a book takes a model
book-models/pruned    a stamp that changes whenever a prune removes models

Each side expects the other's stamp, so a prune never removes a model that a book is just taking.
"""

import secrets
from collections.abc import Mapping

from copula_risk.codec import StoredFormatError
from copula_risk_service.store.base import Change, Store
from copula_risk_service.store.patches import Original, patched, read_original

MODELS = "model/"
KEPT, PRUNED = "book-models/kept", "book-models/pruned"


def new_stamp() -> bytes:
    return secrets.token_hex(8).encode()


class ModelKeeper:
    """Gathers models for one commit."""

    def __init__(self, store: Store) -> None:
        self._store, self._pruned = store, store.read(PRUNED)
        self._records: dict[str, bytes] = {}

    @property
    def overtaken(self) -> bool:
        """Whether a prune may have removed a model that this one relies on."""
        return self._store.read(PRUNED) != self._pruned

    def stored(self, model_id: str) -> Original:
        if (found := read_original(self._store, MODELS + model_id)) is None:
            raise StoredFormatError(f"the model '{model_id}' is missing from the store")
        return found

    def keep(self, model_id: str, content: bytes, base: Original | None = None) -> Original:
        key = MODELS + model_id
        self._records[key], original = patched(key, content, base)
        return original

    def change(self, write: Mapping[str, bytes | None]) -> Change:
        """The models that the store still lacks, with some other records."""
        new = {key: record for key, record in self._records.items() if self._store.read(key) is None}
        return Change(
            expect={PRUNED: self._pruned, **dict.fromkeys(new)}, write={**write, **new, KEPT: new_stamp()}
        )
