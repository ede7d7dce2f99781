"""The mean models on offer, which are ARMA models (Box and Jenkins, 1970).

change = mu + Σ phi·change + theta·shock + shock,    summed over earlier days
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from copula_risk.margins.options import Options
from copula_risk.margins.ranges import Range, Values, lag_ranges, lag_values

SHRUNK = "shrunk"  # its drift comes from `mean.drift`, before the rest is estimated

_LARGEST_ROOT = 0.999  # at 1 the changes would wander off
_LARGEST_THETA = 0.95  # near −1 the likelihood has a false maximum, where every shock is undone in the end


@dataclass(frozen=True)
class Mean:
    summary: str
    intercept: bool = True
    ar_order: int = 0
    ma_order: int = 0
    options: Mapping[str, Any] = field(default_factory=dict)  # the fields it reads, with their defaults

    def ranges(self, spec: Options) -> dict[str, Range]:
        order = spec.ar_order or self.ar_order
        reach = _LARGEST_ROOT * order
        return {
            **({"mu": Range(0.0, -1e9, 1e9)} if self.intercept else {}),
            **lag_ranges("phi", order, 0.0, -reach, reach),
            **lag_ranges("theta", self.ma_order, 0.0, -_LARGEST_THETA, _LARGEST_THETA),
        }

    def terms(self, values: Values) -> dict[str, Any]:
        """Arguments of `Recursion.of`."""
        ar, ma = lag_values("phi", values), lag_values("theta", values)
        return {"mu": values.get("mu", 0.0), "ar": ar, "ma": ma}

    def slack(self, values: Values) -> list[float]:
        """Numbers that must not be negative."""
        ar = lag_values("phi", values)
        if len(ar) < 2:
            return []
        return [_LARGEST_ROOT - float(np.abs(np.roots([-1.0, *ar])).max())]


MEANS = {
    "zero": Mean("No drift; safest over long horizons, where an estimated drift adds up.", intercept=False),
    SHRUNK: Mean("No drift, unless the data clearly show one, as for a crawling peg.", intercept=False),
    "constant": Mean("A constant daily drift."),
    "ar1": Mean("A drift, and a share of yesterday's change.", ar_order=1),
    "ar": Mean("A drift, and shares of the last `ar_order` changes.", ar_order=2, options={"ar_order": 2}),
    "arma11": Mean("A drift, and shares of yesterday's change and shock.", ar_order=1, ma_order=1),
}
