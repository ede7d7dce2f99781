"""The error of American options against a fine binomial tree, and their cost against European ones.

python -m benchmarks.american_options [options]
"""

import sys
import time

import numpy as np

from copula_risk.portfolio.pricing import price
from copula_risk.simulation.scenarios import Scenarios
from tests.support.american import SNAPSHOT, SPOT, American, allowed_error, random_americans

_PATHS = 65_536
_TREE_STEPS = 3001


def accuracy(count: int) -> None:
    random, errors = np.random.default_rng(1), []
    for option in random_americans(count):
        move, volatility_move = np.expm1(random.normal(0, [0.2 * option.volatility, 0.25])).tolist()
        spot = SPOT * (1 + move)
        today, later = (
            option.by_tree(SPOT, _TREE_STEPS),
            option.later(10, volatility_move).by_tree(spot, _TREE_STEPS),
        )
        errors.append(
            (
                abs(option.ours() - today) / allowed_error(today),
                abs(option.ours(10, move, volatility_move) - later) / allowed_error(later, spot),
            )
        )
    print(
        f"{count} options. Errors are shares of 0.5% of the price or 0.01% of the underlying's, the larger."
    )
    for name, shares in zip(("Today", "Ten days on, in a moved market"), np.transpose(errors), strict=True):
        print(f"{name}: median {np.median(shares):.3f}, largest {shares.max():.3f}")


def speed() -> None:
    option = American("put", 100.0, 365, 0.25, 0.05)
    moves = np.expm1(np.random.default_rng(0).normal(0, [[0.05], [0.2]], (2, _PATHS)))
    option.ours()  # loads the kernels
    seconds = {}
    for name, changes in (
        ("European", {"exercise": "european"}),
        ("American, fixed volatility", {"volatility": {"model": "black", "value": 0.25}}),
        ("American, moving volatility", {}),
    ):
        start = time.process_time()
        price(option.portfolio(**changes), SNAPSHOT).pnl(Scenarios(SNAPSHOT.names, moves, 10, "given"))
        seconds[name] = time.process_time() - start
    for name, each in seconds.items():
        print(
            f"{name}: {each / _PATHS * 1e9:,.0f} ns a scenario, {each / seconds['European']:.1f} × European"
        )


if __name__ == "__main__":
    accuracy(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
    speed()
