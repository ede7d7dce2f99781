"""Simulated markets, and the margins that are fitted together on them."""

import numpy as np

from copula_risk.margins.estimation.fitting import fit_margin_set
from copula_risk.margins.spec import MarginSpec
from copula_risk.market.sample import EstimationSample
from copula_risk.simulation.paths import PathRecursions

TOGETHER = {
    "mean": "shrunk",
    "volatility": "gjr",
    "distribution": "evt",
    **dict.fromkeys(("shared_news", "pooling", "damping", "tempering", "pegs"), True),
}


def sample_of(changes, absolute=False):
    columns = np.reshape(changes, (len(changes), -1))
    names = tuple(f"s{column}" for column in range(columns.shape[1]))
    return EstimationSample(names, np.broadcast_to(absolute, len(names)).copy(), columns)


def fitted(changes, absolute=False, **spec):
    return fit_margin_set(sample_of(changes, absolute), MarginSpec.model_validate(TOGETHER | spec))


def student_draws(rng, nu, shape):
    return rng.standard_t(nu, shape) * np.sqrt(1 - 2 / nu)


def plain_recursion(
    innovations, omega, weight, asymmetry, persistence, shared, undamped=0.05, start=1.0, usual=0.4
):
    """The shared recursion as its formula reads. Gives the shocks, and the variances up to the next day's."""
    variances, shocks = [np.ones(innovations.shape[1:]) * start], []
    for z in innovations:
        h, side = variances[-1], np.where(z < 0, 1, -1)
        damper = 23 / (20 + z**2)
        news, fall = (undamped + (1 - undamped) * damper) * z**2, -(damper * z).mean(axis=-1, keepdims=True)
        own = omega + (persistence + weight * (news * (1 + asymmetry * side) - 1)) * h
        common = (
            (damper * z**2).mean(axis=-1, keepdims=True) - 1 - (fall**2 - usual) / 2 + 2.5 * asymmetry * fall
        )
        shocks.append(np.sqrt(h) * z)
        variances.append(own * (1 + shared * np.maximum(common, -1.2)))
    return np.array(shocks), np.array(variances)


def market(days, series, seed=0, correlation=0.4, shared=0.08):
    """Changes of about 1% a day whose volatilities share news, and their true volatilities."""
    rng = np.random.default_rng(seed)
    common, own = student_draws(rng, 7, (days, 1)), student_draws(rng, 7, (days, series))
    innovations = np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own
    shocks, variances = plain_recursion(innovations, 0.03, 0.04, 0.5, 0.97, shared)
    return 0.01 * shocks, 0.01 * np.sqrt(variances)


def simulated_totals(margins, days, paths=16_384, seed=0):
    """Of independent series."""
    rng, block = np.random.default_rng(seed), PathRecursions(margins, days).start(paths)
    for _ in range(days):
        block.step_scores(rng.standard_normal((len(margins), paths), np.float32))
    return block.totals().astype(float)
