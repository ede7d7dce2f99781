"""Estimates from the arch package, for the models that it has or nearly has."""

import math
import warnings
from typing import Any

from copula_risk.arrays import FloatArray
from copula_risk.margins.mean.models import MEANS
from copula_risk.margins.ranges import lag_names
from copula_risk.margins.spec import MarginSpec
from copula_risk.margins.volatility.models import VOLATILITIES

# Ours to arch's: the process, and whether it has asymmetric terms.
PROCESSES: dict[str, tuple[Any, bool]] = {
    "garch": ("GARCH", False),
    "gjr": ("GARCH", True),
    "egarch": ("EGARCH", True),
    "aparch": ("APARCH", True),
}
# Ours to arch's nearest, and our names for the parameters that carry over.
_DISTRIBUTIONS: dict[str, tuple[Any, tuple[str, ...]]] = {
    "student": ("t", ("nu",)),
    "skew_student": ("skewt", ("nu", "skew")),
    "ihs": ("t", ("nu",)),
}


def fit_with_arch(scaled_changes: FloatArray, spec: MarginSpec) -> dict[str, float]:
    """Parameters under our names, without any moving-average term of the mean. Empty if arch finds none."""
    from arch import arch_model

    mean = MEANS[spec.mean]
    lags, (shocks, levels) = spec.ar_order or mean.ar_order, spec.orders
    process, asymmetric = PROCESSES[spec.volatility]
    distribution, shape_names = _DISTRIBUTIONS.get(spec.distribution, ("normal", ()))
    with warnings.catch_warnings(action="ignore"):
        model = arch_model(
            scaled_changes,
            mean="ar" if mean.intercept else "zero",
            lags=lags,
            vol=process,
            p=shocks,
            o=shocks * asymmetric,
            q=levels,
            dist=distribution,
            rescale=False,
        )
        try:
            found = model.fit(disp="off", show_warning=False, backcast=1.0).params.tolist()
        except (ArithmeticError, ValueError):
            return {}
    mean_names = ["mu", *lag_names("phi", lags)] if mean.intercept else []
    names = [*mean_names, *VOLATILITIES[spec.volatility].ranges(spec), *shape_names]
    return dict(zip(names, found, strict=True)) if all(map(math.isfinite, found)) else {}
