"""Revaluation against a QuantLib loop, and its cost as a book of swaps grows."""

from functools import partial

import numpy as np

from benchmarks.harness import markdown_table, median_seconds, one_core
from copula_risk.portfolio.conventions.tenors import tenor_date
from copula_risk.portfolio.pricing import price
from tests.support.markets import BLACK, PILLARS, TODAY, market, portfolio_of, position, random_scenarios
from tests.support.quantlib import QuantLibMarket
from tests.support.rate_markets import CONTRACTS, NOTIONAL, QuantLibRates, rate_window

PATHS = 10_000
DEFAULT_PATHS = 65_536
WINDOW = market(levels={}, kinds={})


def cap_and_floor() -> list[list[str]]:
    # Forward-starting and revalued at once, so that QuantLib needs no fixing and no new date.
    terms = {"start": "2024-06-15", "maturity": "2034-06-15", "strike": 0.05, "volatility": BLACK}
    positions = [position("cap", **terms), position("floor", **terms)]
    portfolio, scenarios = portfolio_of(*positions), random_scenarios(WINDOW, PATHS, 0, np.float32)
    forwards = WINDOW.levels[-1]
    peer = QuantLibMarket(TODAY, [0, *PILLARS.values()], forwards)
    cap, floor = map(peer.instrument, positions)
    today, values = cap.NPV() + floor.NPV(), []

    def quantlib_loop() -> None:
        values.clear()
        for moves in scenarios.moves.T:
            peer.move_to(forwards + moves)
            values.append(cap.NPV() + floor.NPV())

    theirs = median_seconds(quantlib_loop, 3, warm_up=False)
    ours = median_seconds(lambda: price(portfolio, WINDOW.snapshot).pnl(scenarios), 15)
    difference = (
        np.abs(price(portfolio, WINDOW.snapshot).pnl(scenarios) - (np.array(values) - today)).max() / 1e6
    )
    work = f"Ten-year cap and floor, {PATHS:,} scenarios (agreeing to {difference:.0e} of notional)"
    return [[work, _ms(ours), f"QuantLib loop: {_ms(theirs)}", f"{theirs / ours:.0f}× faster", "at least 50"]]


def two_curve_swaps(count: int = 1000, paths: int = PATHS, peer_paths: int = 50) -> list[list[str]]:
    """Seasoned Euribor swaps of up to 30 years on market conventions, discounted on €STR."""
    random, window = np.random.default_rng(0), rate_window()
    starts = np.busday_offset(TODAY, -random.integers(3, 250, count)).tolist()
    swaps = [
        CONTRACTS["spot swap"]
        | {"start": start.isoformat(), "maturity": tenor_date(start, f"{years}Y").isoformat()}
        | {"fixed_rate": random.uniform(0.02, 0.04), "side": random.choice(["payer", "receiver"]).item()}
        for start, years in zip(starts, random.integers(2, 31, count), strict=True)
    ]
    portfolio, peer = portfolio_of(*swaps, currency="EUR"), QuantLibRates()
    instruments = [peer.contract(swap).instrument for swap in swaps]
    peer.publish_fixings("EURIBOR6M")
    # Revalued at once, so that QuantLib needs no new date.
    instant, today, values = (
        random_scenarios(window, paths, 0, np.float32),
        sum(each.NPV() for each in instruments),
        [],
    )

    def quantlib_loop() -> None:
        values.clear()
        for moves in instant.moves.T[:peer_paths]:
            peer.relink(moves, "ESTR", "EURIBOR6M")
            values.append(sum(each.NPV() for each in instruments))

    theirs, rows = median_seconds(quantlib_loop, 3, warm_up=False) / peer_paths, []
    pnl = price(portfolio, window.snapshot).pnl(instant)
    difference = np.abs(pnl[:peer_paths] - (np.array(values) - today)).max() / (count * NOTIONAL)
    for work, scenarios in (
        (f"agreeing to {difference:.0e} of notional", instant),
        ("over ten days, with their fixings", random_scenarios(window, paths, 10, np.float32)),
    ):
        ours = median_seconds(partial(_pnl, portfolio, window.snapshot, scenarios), 5) / paths
        rows.append(
            [
                f"{count:,} two-curve swaps priced and revalued on {paths:,} scenarios ({work})",
                f"{1e6 * ours:,.1f} µs a scenario",
                f"QuantLib, relinking: {_ms(theirs)} a scenario",
                f"{theirs / ours:,.0f}× faster",
                "at least 100",
            ]
        )
    return rows


def _pnl(portfolio, snapshot, scenarios) -> np.ndarray:
    return price(portfolio, snapshot).pnl(scenarios)


def swap_books() -> list[list[str]]:
    """Seasoned swaps of up to 30 years, no two with the same dates."""
    random = np.random.default_rng(0)
    swaps = [
        position("swap", start=-age, maturity=years - age, fixed_rate=rate, fixing=0.03, side=side)
        for age, years, rate, side in zip(
            random.uniform(0, 1, 1000).tolist(),
            random.integers(2, 31, 1000).tolist(),
            random.uniform(0.02, 0.05, 1000).tolist(),
            random.choice(["payer", "receiver"], 1000).tolist(),
            strict=True,
        )
    ]
    books, rows = [portfolio_of(*swaps[:size]) for size in (10, 1000)], []
    for paths in (PATHS, DEFAULT_PATHS):
        scenarios = random_scenarios(WINDOW, paths, 1, np.float32)
        for work, timed in (("revalued", _revalued), ("priced and revalued", _priced_and_revalued)):
            few, many = (timed(book, scenarios) for book in books)
            label = f"1,000 swaps {work}, {paths:,} scenarios"
            rows.append(
                [label, _ms(many), f"10 swaps: {_ms(few)}", f"{many / few:.1f}× the time", "at most 5"]
            )
    return rows


def _revalued(portfolio, scenarios) -> float:
    priced = price(portfolio, WINDOW.snapshot)
    return median_seconds(lambda: priced.pnl(scenarios), 25)


def _priced_and_revalued(portfolio, scenarios) -> float:
    return median_seconds(lambda: price(portfolio, WINDOW.snapshot).pnl(scenarios), 25)


def stocks() -> list[list[str]]:
    window = market(levels={f"stock {number}": 100.0 for number in range(100)}, kinds={})
    scenarios = random_scenarios(window, DEFAULT_PATHS, 1, np.float32)
    priced = price(
        portfolio_of(*({"asset": name, "value": 1.0} for name in window.names[:100])), window.snapshot
    )
    ours = median_seconds(lambda: priced.pnl(scenarios), 25)
    theirs = median_seconds(lambda: priced.delta @ scenarios.moves, 9)
    work = f"100 stocks, {DEFAULT_PATHS:,} scenarios"
    return [
        [work, _ms(ours), f"NumPy in double precision: {_ms(theirs)}", f"{theirs / ours:.1f}× faster", ""]
    ]


def _ms(seconds: float) -> str:
    return f"{1000 * seconds:,.1f} ms"


def main() -> None:
    with one_core():
        rows = [*cap_and_floor(), *two_curve_swaps(), *swap_books(), *stocks()]
    print(markdown_table(["Work", "Time", "Against", "Ratio", "Target"], rows))


if __name__ == "__main__":
    main()
