"""One small interface, with Redis and SQLite behind it."""

from copula_risk_service.core.settings import Settings
from copula_risk_service.store.base import Store


def open_store(settings: Settings) -> Store:
    if settings.redis_url is None:
        from copula_risk_service.store.sqlite import SqliteStore

        return SqliteStore(settings.data_dir, settings.cache_bytes, settings.store_bytes)
    from copula_risk_service.store.redis import RedisStore

    return RedisStore(
        settings.redis_url.get_secret_value(), settings.redis_timeout_seconds, settings.store_bytes
    )
