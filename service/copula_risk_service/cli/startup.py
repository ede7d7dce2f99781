"""What `serve` and `worker` both do before they start."""

import gc
import os
import tempfile
from importlib.util import find_spec
from typing import Any

from pydantic import ValidationError

from copula_risk_service.cli.errors import CommandError
from copula_risk_service.core.logs import configure_logging
from copula_risk_service.core.settings import Settings
from copula_risk_service.workers.spawning import ONE_THREAD


def prepare_process(**flags: Any) -> Settings:
    """Call this before NumPy or numba is imported: they read the environment once."""
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        faults = [f"COPULA_RISK_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors()]
        raise CommandError("; ".join(faults)) from None
    try:
        settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=settings.data_dir).close()
    except OSError as error:
        message = f"cannot write to {settings.data_dir} ({error.strerror}). Set COPULA_RISK_DATA_DIR."
        raise CommandError(message) from None
    gc.disable()  # until the service runs: collecting during imports only slows them
    os.environ.update(ONE_THREAD)
    if not _library_is_writable():  # or else compiled kernels are kept beside their source
        os.environ.setdefault("NUMBA_CACHE_DIR", str(settings.data_dir.resolve()))
    configure_logging(settings.log_level)
    return settings


def check_embedded_store(settings: Settings) -> None:
    """Redis may come up later, but a file that cannot be read now never will be."""
    from copula_risk.codec import StoredFormatError
    from copula_risk_service.store import open_store
    from copula_risk_service.store.base import StoreUnavailableError

    try:
        open_store(settings).ping()
    except (StoredFormatError, StoreUnavailableError) as error:
        raise CommandError(f"cannot open the store: {error}") from None


def _library_is_writable() -> bool:
    library = find_spec("copula_risk")
    return bool(library and library.origin and os.access(os.path.dirname(library.origin), os.W_OK))
