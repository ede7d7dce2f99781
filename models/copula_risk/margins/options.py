"""What a mean or volatility model may read of the caller's specification."""

from typing import Protocol


class Options(Protocol):
    @property
    def ar_order(self) -> int | None: ...

    @property
    def orders(self) -> tuple[int, int]:
        """The lags of the shock, and of the volatility."""

    @property
    def decay(self) -> float | None: ...

    @property
    def average_days(self) -> int | None: ...
