"""The history that ships with the package. Source: ECB statistics."""

from functools import cache
from importlib.resources import files

import numpy as np

from copula_risk.market.history import History


@cache
def sample_history() -> History:
    """The price in euros of one unit of USD, GBP, JPY, CHF, CAD, AUD, SEK and NOK, daily for 2016 to 2025.

    The ECB quotes units per euro. Its rates are inverted here, so that a position in "USD" is a holding
    of dollars: it gains when the dollar rises, its quantity is in dollars, and values and VaR are in euros.
    """
    text = files(__package__).joinpath("ecb_reference_rates.csv").read_text(encoding="ascii")
    _credit, header, *lines = text.splitlines()
    cells = np.loadtxt(lines, dtype=str, delimiter=",")
    per_euro = cells[:, 1:].astype(np.float64)
    return History.of(header.split(",")[1:], 1 / per_euro, cells[:, 0].astype("datetime64[D]"))
