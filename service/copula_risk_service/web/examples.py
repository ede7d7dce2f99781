"""The example requests. `examples/books/desk/checks/buy.json` is a body for `/v1/books/desk/checks`."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from starlette.routing import compile_path

from copula_risk_service.api.registry import OPERATIONS
from copula_risk_service.core.routing import Operation

_PACKAGE = Path(__file__).parents[1]
# A wheel carries them inside the package; a checkout keeps them at its top.
FOLDER = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1] / "examples"


@dataclass(frozen=True)
class Example:
    name: str
    operation: Operation
    path: str
    path_parts: dict[str, str]
    body: Any


def examples() -> list[Example]:
    """In an order in which they run: a resource before those beneath it, and the shortest first."""
    found = []
    for file in sorted(FOLDER.rglob("*.json"), key=_order):
        path = f"/v1/{file.parent.relative_to(FOLDER).as_posix()}"
        for operation in OPERATIONS.values():
            if "body" in operation.parameters and (match := compile_path(operation.path)[0].match(path)):
                found.append(
                    Example(file.stem, operation, path, match.groupdict(), json.loads(file.read_bytes()))
                )
    return found


def _order(file: Path) -> tuple[tuple[str, ...], int, str]:
    return file.parent.parts, len(file.read_text(encoding="utf-8")), file.stem
