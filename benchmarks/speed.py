"""The main job's parts against the arch + SciPy script: 20 stocks, 1,000 days, 100,000 paths."""

import itertools
from collections.abc import Callable

import numpy as np
import orjson
import pandas as pd

from benchmarks import reference_script as script
from benchmarks.harness import (
    equal_weights,
    history_of,
    markdown_table,
    median_seconds,
    one_core,
    shared_frame,
)
from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.market.window import market_window
from copula_risk.measures.tail import measure_tail
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from copula_risk.simulation.spec import SimulationSpec
from tests.support.data import history_json
from tests.support.service import Server, answer

PATHS = 100_000
STUDENT_MODEL = {"margins": {"volatility": "gjr", "distribution": "student"}, "copula": {"family": "student"}}
TARGET_ERROR = 0.005
SEEDS = 200


def uncached_request(server: Server, prices: pd.DataFrame, model: dict, repeats: int) -> Callable[[], None]:
    """Each call sends the prices in another unit, so that no cache knows them."""
    rest = {
        "portfolio": equal_weights(prices.columns),
        "model": model,
        "simulation": {"paths": PATHS, "sampler": "pseudo"},
    }
    bodies = [orjson.dumps({"history": history_json(prices * 2.0**n), **rest}) for n in range(repeats + 1)]

    def send() -> None:
        response = server.client.post(
            "/v1/risk", content=bodies.pop(), headers={"content-type": "application/json"}
        )
        assert not answer(response)["cached"]

    return send


def paths_for_target(var_of: Callable[[int, int], float]) -> int:
    """The fewest paths, in steps of a fifth or so, at which VaR's spread over seeds is within the target."""
    for paths in (size << power for power in itertools.count(10) for size in (4, 5, 6, 7)):
        figures = [var_of(paths, seed) for seed in range(SEEDS)]
        if np.std(figures, ddof=1) <= TARGET_ERROR * np.mean(figures):
            return paths
    raise AssertionError


def main() -> None:
    prices = shared_frame("us_20_stocks_1990_2022.csv").iloc[-1001:]
    factors, spec = market_window(history_of(prices)), ModelSpec.model_validate(STUDENT_MODEL)
    weights = np.full(20, 1 / 20)
    with one_core():
        model = fit_model(factors, spec)
        margins = script.fit_margins(factors.changes, [margin.parameters["mu"] for margin in model.margins])
        copula = script.fit_copula(margins)
        shortfall = max(
            theirs.loglikelihood + factors.days * np.log(script.PERCENT) - ours.log_likelihood
            for ours, theirs in zip(model.margins, margins, strict=True)
        )

        def our_var(paths: int, seed: int = 0, sampler: str = "sobol") -> float:
            moves = model.scenarios(1, SimulationSpec(paths=paths, seed=seed, sampler=sampler)).moves
            return measure_tail((weights.astype(np.float32) @ moves).astype(float), [0.99], sampler)[0].var

        def their_var(paths: int) -> float:
            return script.var_and_es(script.simulate(margins, copula, paths) @ weights, 0.99)[0]

        our_paths = paths_for_target(our_var)
        # Plain Monte Carlo has the same variance whoever draws it, so our faster draws measure the script's.
        plain = [our_var(PATHS, seed, "pseudo") for seed in range(SEEDS)]
        their_paths = round(PATHS * (np.std(plain, ddof=1) / np.mean(plain) / TARGET_ERROR) ** 2, -3)

        pseudo, normals = SimulationSpec(paths=PATHS, sampler="pseudo"), np.random.default_rng(0)
        simulation = median_seconds(lambda: model.scenarios(1, pseudo), 21)
        faster = [
            (
                "The margins",
                median_seconds(lambda: fit_margin_set(factors.sample, spec.margins), 21),
                lambda: script.fit_margins(factors.changes),
                25,
            ),
            ("The simulation", simulation, lambda: script.simulate(margins, copula, PATHS), 80),
            (
                f"Simulation to a 0.5% error on 99% VaR ({our_paths:,} paths against {their_paths:,.0f})",
                median_seconds(lambda: our_var(our_paths), 21),
                lambda: their_var(int(their_paths)),
                300,
            ),
        ]
        rows = []
        for work, ours, peer, target in faster:
            theirs = median_seconds(peer, 3, warm_up=False)
            rows.append([work, _ms(ours), _ms(theirs), f"{theirs / ours:,.0f}× faster", f"{target}×"])
        drawing = median_seconds(lambda: normals.standard_normal((PATHS, 21)), 21)
    work, ratio = (
        "The simulation, against NumPy drawing as many normals",
        f"{simulation / drawing:.2f} of the time",
    )
    rows.append([work, _ms(simulation), _ms(drawing), ratio, "2 at most"])
    print(markdown_table(["Work", "Ours", "Peer", "Ratio", "Target"], rows))
    print(f"The most by which a margin's log-likelihood is below arch's: {shortfall:.4f} (allowed: 0.01)")


def _ms(seconds: float) -> str:
    return f"{1000 * seconds:,.1f} ms" if seconds < 0.1 else f"{1000 * seconds:,.0f} ms"


if __name__ == "__main__":
    main()
