"""Logs as one JSON object a line, on standard error."""

import datetime
import json
import logging
import sys
from contextvars import ContextVar

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
_logger = logging.getLogger("copula_risk")
_ENCODER = json.JSONEncoder(default=str)


def log(event: str, level: int = logging.INFO, /, *, trace: bool = False, **fields: object) -> None:
    """`trace` adds the traceback of the exception being handled."""
    if _logger.isEnabledFor(level):  # `log` would also search the stack for a caller, which no line shows
        record = logging.LogRecord(_logger.name, level, "", 0, event, (), sys.exc_info() if trace else None)
        record.fields = fields
        _logger.handle(record)


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    _logger.setLevel(level.upper())


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.datetime.fromtimestamp(record.created, datetime.UTC)
        line = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "event": record.getMessage(),
            "request_id": request_id.get(),
            **getattr(record, "fields", {"logger": record.name}),
            "traceback": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return _ENCODER.encode({name: value for name, value in line.items() if value is not None})
