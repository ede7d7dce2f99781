"""Every route, by the name of its function. Stored jobs and generated clients rely on those names."""

from importlib import import_module

from copula_risk_service.core.routing import Operation

# Modules of this package that have a `router`, in the order of /docs.
_RESOURCES = (
    "risk",
    "scenarios",
    "histories",
    "uploads",
    "models",
    "model_comparisons",
    "backtests",
    "stress_tests",
    "sensitivities",
    "allocations",
    "limit_checks",
    "books",
    "closes",
    "book_archives",
    "jobs",
    "catalog",
    "health",
)


def _operations() -> dict[str, Operation]:
    found: dict[str, Operation] = {}
    for resource in _RESOURCES:
        for operation in import_module(f"{__package__}.{resource}").router.operations:
            if found.setdefault(operation.name, operation) is not operation:
                raise TypeError(f"two routes are named {operation.name}")
    return found


OPERATIONS = _operations()
