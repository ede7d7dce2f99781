"""Real data for tests: the index prices that arch ships, and the licensed files beside the checkout."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from arch.data import nasdaq, sp500

from copula_risk.market.history import History

SHARED_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def shared_file(name):
    path = SHARED_DATA / name
    if not path.exists():
        pytest.skip(f"../shared/data/{name} is absent; its licence does not let us ship it")
    return path


def shared_frame(name):
    frame = pd.read_csv(shared_file(name))
    return frame.set_index(pd.to_datetime(frame.pop("date"))) if "date" in frame else frame


@cache
def index_prices():
    """S&P 500 and Nasdaq closes, 1999 to 2018. Shared between tests: copy before changing."""
    return pd.DataFrame({"SP500": sp500.load()["Adj Close"], "NASDAQ": nasdaq.load()["Adj Close"]})


def history_of(frame, **options):
    dates = frame.index.to_numpy() if isinstance(frame.index, pd.DatetimeIndex) else None
    return History.of(list(frame.columns), frame.to_numpy(np.float64), dates, **options)


def history_json(frame, **options):
    body = {"series": {name: [None if np.isnan(x) else x for x in frame[name].tolist()] for name in frame}}
    if isinstance(frame.index, pd.DatetimeIndex):
        body["dates"] = frame.index.strftime("%Y-%m-%d").tolist()
    return body | options
