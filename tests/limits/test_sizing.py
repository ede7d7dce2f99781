from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from copula_risk.limits.book_state import BookState
from copula_risk.limits.market import market_for
from copula_risk.limits.tail_paths import ranges_of
from tests.support.books import book_of, check, holding, limit, made_up_model, risk_of, state_of
from tests.support.markets import position

HELD = [holding("STOCK", 1e5), holding("INDEX", -4e4)]


def passes(state, trades, multiple):
    return check(state, *(each.scaled(multiple) for each in trades)).decision != "reject"


@pytest.mark.parametrize("measure", ["gross_exposure", "net_exposure"])
def test_an_exposure_by_hand(measure):
    # Gross: 40,000 + |100,000 − 100,000 k| ≤ 200,000. Net: |60,000 − 100,000 k| ≤ 200,000.
    size = check(
        state_of(HELD, [limit(measure, 2e5)]), holding("STOCK", -1e5), largest_size=True
    ).largest_size
    assert (size.multiple, size.limited_by) == (pytest.approx(2.6, rel=1e-8), measure)
    assert size.trades[0].value == pytest.approx(-2.6e5)


@pytest.mark.parametrize("method", ["riskmetrics_multivariate", "historical", "delta_normal", "delta_gamma"])
@pytest.mark.parametrize("measure", ["var", "es"])
def test_alone_in_a_book_a_trade_scales_to_its_limit(method, measure):
    model, trade = made_up_model(method), position("option", quantity=-1000)
    size = check(state_of([], [limit(measure, 500)], model), trade, largest_size=True).largest_size
    assert (
        size.multiple == size.safe_multiple == pytest.approx(500 / getattr(risk_of([trade], model), measure))
    )


@given(
    st.floats(-3e5, 3e5),
    st.floats(-3e5, 3e5),
    st.floats(500, 8000),
    st.floats(500, 8000),
    st.floats(1e5, 1e6),
)
def test_the_largest_size_passes_and_no_larger_one_does(stock, oil, var, es, gross):
    state = state_of(HELD, [limit("var", var), limit("es", es), limit("gross_exposure", gross)])
    result = check(state, holding("STOCK", stock), holding("OIL", oil + 0.5), largest_size=True)
    size = result.largest_size
    assert result.decision == "reject" or size.multiple >= 1 - 1e-8
    if size.multiple:
        assert passes(state, size.trades, 1)
        assert not any(passes(state, size.trades, more) for more in (1 + 1e-6, 1.01, 2, 50))
        assert all(passes(state, size.trades, part * size.safe_multiple / size.multiple) for part in (0.3, 1))


def test_var_that_rises_and_falls_again_with_size():
    # One loss in a hundred may pass VaR. The trade causes a second before it cures the first.
    book = book_of([holding("STOCK", 100)], [limit("var", 10)])
    market = market_for(made_up_model(), book)
    moves, row = np.zeros((len(market.snapshot.names), 100)), market.scenarios[1].row_of
    moves[row["STOCK"], 0] = -0.4
    moves[row["INDEX"], :3] = 0.1, -0.1, -0.02
    scenarios = replace(market.scenarios[1], moves=moves, sampling="given")
    state = BookState.of(book, replace(market, scenarios={1: scenarios}, ranges={1: ranges_of(scenarios)}))
    size = check(state, holding("INDEX", 100), largest_size=True).largest_size
    assert (size.safe_multiple, size.multiple) == (pytest.approx(1), pytest.approx(5))
    decisions = [check(state, holding("INDEX", 100 * k)).decision for k in (0.9, 1.1, 2.9, 3.1, 4.9, 5.1)]
    assert decisions == ["accept", "reject", "reject", "accept", "accept", "reject"]


@pytest.mark.parametrize("measure", ["var", "es", "gross_exposure"])
def test_over_the_limit_nothing_can_be_added_and_twice_the_position_can_be_sold(measure):
    state = state_of([HELD[0]], [limit(measure, 10)])
    more, less = (
        check(state, holding("STOCK", each), largest_size=True).largest_size for each in (1e5, -1e5)
    )
    assert (more.multiple, more.trades, more.limited_by) == (0, (), measure)
    assert less.multiple == pytest.approx(2, rel=0.05)


def test_a_trade_that_no_limit_feels_has_no_largest_size():
    limits = [limit("var", 1e4), limit("es", 1e4), limit("net_exposure", 1e5)]
    size = check(state_of(HELD, limits), position("cash"), largest_size=True).largest_size
    assert (size.multiple, size.safe_multiple, size.limited_by, size.trades) == (None, None, None, ())
