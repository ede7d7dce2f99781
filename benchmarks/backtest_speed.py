"""A daily-refit backtest of 20 stocks against the arch + SciPy loop, and on one and two workers."""

import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import pandas as pd

from benchmarks import reference_script
from benchmarks.harness import (
    equal_weights,
    history_of,
    markdown_table,
    median_seconds,
    one_core,
    shared_frame,
)
from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.spec import BacktestRequest
from tests.support.data import history_json
from tests.support.service import Server, answer

WINDOW, PATHS, DAYS, SAMPLED_DAYS = 1_000, 10_000, 500, 5
SCRIPT_MODEL = {
    "margins": {"mean": "constant", "volatility": "gjr", "distribution": "student"},
    "copula": {"family": "student", "dynamics": "static"},
}


def request(prices: pd.DataFrame, model: dict, days: int = DAYS) -> dict:
    return {
        "portfolio": equal_weights(prices.columns),
        "model": model | {"window": WINDOW},
        "refit_every": 1,
        "start": str(prices.index[-days].date()),
        "simulation": {"paths": PATHS},
    }


def engine_day(prices: pd.DataFrame, model: dict, days: int) -> tuple[float, np.ndarray]:
    """Seconds for each forecast day, statistics included, and the VaRs."""
    history, results = history_of(prices), []
    run_backtest(history, BacktestRequest.model_validate(request(prices, model, days=30)))
    asked = BacktestRequest.model_validate(request(prices, model, days))
    seconds = median_seconds(lambda: results.append(run_backtest(history, asked)), 1, warm_up=False)
    return seconds / days, np.array(results[0].levels[0].var)


def script_day(prices: pd.DataFrame, days: np.ndarray) -> tuple[float, np.ndarray]:
    returns, weights = np.log(prices).diff().to_numpy()[1:], np.full(prices.shape[1], 1 / prices.shape[1])
    var = []

    def timed(day: int) -> float:
        window = returns[day : day + WINDOW]
        return median_seconds(
            lambda: var.append(reference_script.risk(window, weights, PATHS)[0]), 1, warm_up=False
        )

    return statistics.median(map(timed, days)), np.array(var)


def service_run(prices: pd.DataFrame, workers: int) -> tuple[float, bytes]:
    with tempfile.TemporaryDirectory() as folder, Server(folder, workers=workers) as server:
        stored = {"history_id": answer(server.client.post("/v1/histories", json=history_json(prices)))["id"]}

        def backtest(days: int) -> httpx.Response:
            return server.client.post("/v1/backtests", json=stored | request(prices, SCRIPT_MODEL, days))

        # A worker imports arch for its first statistics, so each must have assembled a backtest before.
        with ThreadPoolExecutor(2 * workers) as clients:
            list(clients.map(backtest, range(20, 20 + 2 * workers)))
        responses = []
        seconds = median_seconds(lambda: responses.append(backtest(DAYS)), 3, warm_up=False)
        answer(responses[0])
        return seconds, responses[0].content


def main() -> None:
    prices = shared_frame("us_20_stocks_1990_2022.csv").iloc[-(WINDOW + DAYS + 1) :]
    sampled = np.linspace(0, DAYS - 1, SAMPLED_DAYS).astype(int)
    with one_core():
        script, script_var = script_day(prices, sampled)
        ours, var = engine_day(prices, SCRIPT_MODEL, DAYS)
        default, _ = engine_day(prices, {}, days=200)
    (one, answer_of_one), (two, answer_of_two) = (service_run(prices, workers) for workers in (1, 2))
    rows = [
        ["arch + SciPy loop", f"{1e3 * script:.0f}", "", ""],
        ["Engine, the same model", f"{1e3 * ours:.1f}", f"{script / ours:.0f} × the loop", "80 ×"],
        ["Engine, the default model", f"{1e3 * default:.1f}", f"{script / default:.0f} × the loop", ""],
        ["Service, one worker", f"{1e3 * one / DAYS:.1f}", "", ""],
        ["Service, two workers", f"{1e3 * two / DAYS:.1f}", f"{one / two:.2f} × one worker", "1.7 ×"],
    ]
    print(
        f"20 stocks, window {WINDOW:,}, daily refit, {PATHS:,} paths. "
        f"The loop is timed on {SAMPLED_DAYS} of the {DAYS} days.\n"
    )
    print(markdown_table(["Work", "ms a forecast day", "Speed", "Target"], rows))
    print(f"Our VaR is within {np.abs(var[sampled] / script_var - 1).max():.1%} of the loop's on those days.")
    print(f"One and two workers give {'the same' if answer_of_one == answer_of_two else 'DIFFERENT'} bytes.")


if __name__ == "__main__":
    main()
