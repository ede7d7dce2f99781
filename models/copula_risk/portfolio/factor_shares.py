"""A P&L as a sum over risk factors, and time.

Time passes first. The factors that a pricer depends on then move one after another, in one order and in its
reverse, and each is given the mean of what it added. These shares add up exactly. They are Shapley's (1953)
whenever no more than two factors interact at a time.
"""

from dataclasses import replace

import numpy as np

from copula_risk.arrays import FloatArray
from copula_risk.portfolio.currencies import Conversion
from copula_risk.portfolio.priced import PricedPortfolio
from copula_risk.portfolio.pricers.base import Horizon, Pricer
from copula_risk.simulation.scenarios import Scenarios


def factor_shares(portfolio: PricedPortfolio, scenarios: Scenarios, weights: FloatArray) -> FloatArray:
    """Each factor's P&L, and in a last row time's, summed over the paths by each column of `weights`."""
    horizon = portfolio.horizon(scenarios)
    if (numeraire := portfolio.numeraire) is not None:
        deflated = weights / (1 + numeraire.pnl(scenarios)[:, None])
        own = factor_shares(replace(portfolio, numeraire=None), scenarios, deflated)
        return own - portfolio.value * factor_shares(numeraire, scenarios, deflated)
    shares = np.zeros((len(horizon.moves) + 1, weights.shape[1]))
    scratch = np.zeros(horizon.moves.shape)  # only the rows that are written to take memory
    for book in portfolio.books:
        # What a position and its currency earn together is split evenly between the two.
        local = weights * (1 + book.conversion.growth(horizon.moves))[:, None] / 2
        changes = np.zeros(horizon.paths)
        for pricer in book.pricers:
            if pricer.is_linear:
                changes += _add_linear(portfolio, pricer, horizon, local, shares)
            else:
                changes += _add_in_turn(pricer, horizon, scratch, local, shares)
        _add_currency(book.conversion, horizon, weights * (book.values.sum() + changes / 2)[:, None], shares)
    return shares


def valuations_to_share(portfolio: PricedPortfolio) -> int:
    """The work of `factor_shares` on each path, in valuations of one European option."""
    return sum(pricer.option_periods * (2 * len(pricer.columns) + 1) for pricer in portfolio.pricers)


def _add_linear(
    portfolio: PricedPortfolio, pricer: Pricer, horizon: Horizon, weights: FloatArray, shares: FloatArray
) -> FloatArray:
    columns, delta = pricer.columns, np.zeros(len(horizon.moves))
    pricer.add_delta(portfolio.snapshot, delta)
    pnl = delta[columns, None] * horizon.moves[columns]
    shares[columns] += pnl @ weights
    return np.asarray(pnl.sum(axis=0))


def _add_in_turn(
    pricer: Pricer, horizon: Horizon, moves: FloatArray, weights: FloatArray, shares: FloatArray
) -> FloatArray:
    """`moves` are zero before and after."""
    moved = np.zeros(len(moves), bool)

    def change() -> FloatArray:
        so_far = Horizon(moves, horizon.timeline, lambda day, rows: horizon.at(day, rows) * moved[rows, None])
        pricer.add_changes(so_far, None, totals := np.zeros((1, horizon.paths)))
        return np.asarray(totals[0])

    latest = change()
    shares[-1] += latest @ weights
    # Undoing the moves in the same order measures each as if they had been made in the reverse one.
    for moving in (True, False):
        whole = latest
        for column in pricer.columns.tolist():
            moved[column], moves[column] = moving, horizon.moves[column] * moving
            latest, before = change(), latest
            shares[column] += (0.5 if moving else -0.5) * (latest - before) @ weights
    return whole


def _add_currency(conversion: Conversion, horizon: Horizon, weights: FloatArray, shares: FloatArray) -> None:
    """The growth in the currency's price, split among the exchange rates whose product it is."""
    steps = list(zip(conversion.columns, conversion.powers, strict=True))
    for order in (steps, steps[::-1]):
        growth = np.ones(horizon.paths)
        for column, power in order:
            growth, before = growth * Conversion((column,), (power,)).growth(horizon.moves), growth
            shares[column] += 0.5 * (growth - before) @ weights
