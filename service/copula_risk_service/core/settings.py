"""The service's settings. Each comes from the variable COPULA_RISK_ followed by its name in capitals."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from copula_risk_service.core.access import Keyring
from copula_risk_service.core.cpus import usable_cpus

MEBIBYTE = 2**20
_WEEK = 7 * 24 * 3600.0


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share")) / "copula-risk"


class Settings(BaseSettings):
    """docs/operations.md explains each."""

    model_config = SettingsConfigDict(
        env_prefix="COPULA_RISK_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    host: str = "127.0.0.1"
    port: int = Field(8000, ge=0, le=65535)
    workers: PositiveInt = Field(default_factory=usable_cpus)
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    data_dir: Path = Field(default_factory=_default_data_dir)
    redis_url: SecretStr | None = None
    redis_timeout_seconds: PositiveFloat = 1.0
    cache_seconds: PositiveFloat = _WEEK
    store_bytes: PositiveInt | None = None
    cache_bytes: PositiveInt = 2048 * MEBIBYTE

    api_keys: SecretStr = SecretStr("")
    api_keys_file: Path | None = None
    allow_anonymous: bool = False
    cors_origins: Annotated[tuple[str, ...], NoDecode] = ()

    max_body_bytes: PositiveInt = 640 * MEBIBYTE  # 25 million values, at 26 characters each
    max_queue: int = Field(64, ge=0)
    request_seconds: PositiveFloat = 300.0
    shutdown_seconds: PositiveInt = 30

    scenario_bytes: PositiveInt = 3584 * MEBIBYTE  # the largest book: 2.8 GB of scenarios, 0.4 GB of P&L
    max_book_requests: PositiveInt = 1024

    max_jobs: PositiveInt = 1000
    job_step_seconds: PositiveFloat = 3600.0
    job_retention_seconds: PositiveFloat = _WEEK
    job_niceness: int = Field(10, ge=0, le=19)

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _split_origins(cls, value: Any) -> Any:
        if isinstance(value, str):
            return [origin.rstrip("/") for origin in value.replace(",", " ").split()]
        return value

    @field_validator("redis_url")
    @classmethod
    def _is_a_redis_url(cls, url: SecretStr | None) -> SecretStr | None:
        if url is None:
            return None
        with suppress(ValueError):  # its message could quote the password
            parts = urlsplit(url.get_secret_value())
            if parts.scheme in ("redis", "rediss", "unix") and parts.port != 0:
                return url
        raise ValueError("write it as redis://[USER:PASSWORD@]HOST:PORT/DB, rediss://... or unix://PATH")

    def keyring(self) -> Keyring:
        if self.api_keys_file is None:
            return Keyring(self.api_keys.get_secret_value())
        lines = [line for line in self.api_keys_file.read_text().splitlines() if not line.startswith("#")]
        keyring = Keyring(" ".join([*lines, self.api_keys.get_secret_value()]))
        if keyring.empty:  # an unfilled secret must not open the service to everyone
            raise ValueError("COPULA_RISK_API_KEYS_FILE holds no key")
        return keyring
