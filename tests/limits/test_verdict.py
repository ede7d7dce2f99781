import numpy as np
import pytest
from pydantic import ValidationError

from tests.support.books import book_of, check, holding, limit, risk_of, state_of

HELD = [holding("STOCK", 100.0, desk="a"), holding("INDEX", 50.0, desk="b")]


def desk_limits(a, b, **fields):
    return [
        limit("gross_exposure", most, name=desk, tags={"desk": desk}, **fields)
        for desk, most in (("a", a), ("b", b))
    ]


@pytest.mark.parametrize(
    ("limits", "a", "b", "statuses", "decision"),
    [
        (desk_limits(200, 200, warn_at=0.8), 59.9, 0, ["ok", "ok"], "accept"),
        (desk_limits(200, 200, warn_at=0.8), 60, 0, ["warn", "ok"], "warn"),
        (desk_limits(200, 200), 100, 0, ["ok", "ok"], "accept"),
        (desk_limits(200, 200), 100.0001, 0, ["breach", "ok"], "reject"),
        (desk_limits(100.3, 200), 0.1 + 0.2, 0, ["ok", "ok"], "accept"),
        # Desk a starts over its limit.
        (desk_limits(80, 200), -10, 0, ["excess", "ok"], "warn"),
        (desk_limits(80, 200), -30, 0, ["ok", "ok"], "accept"),
        (desk_limits(80, 200), 0.001, 0, ["breach", "ok"], "reject"),
        (desk_limits(80, 200), -201, 0, ["breach", "ok"], "reject"),
        (desk_limits(80, 200), 0, 10, ["excess", "ok"], "warn"),
        (desk_limits(80, 55), -10, 10, ["excess", "breach"], "reject"),
        # Both do.
        (desk_limits(80, 40), -10, 0, ["excess", "excess"], "warn"),
        (desk_limits(80, 40), -10, 1, ["excess", "breach"], "reject"),
    ],
)
def test_decisions(limits, a, b, statuses, decision):
    result = check(state_of(HELD, limits), holding("STOCK", a, desk="a"), holding("INDEX", b, desk="b"))
    assert ([each.status for each in result.limits], result.decision) == (statuses, decision)
    assert len(result.reasons) == 2 - statuses.count("ok")
    assert not result.within_monte_carlo_error


@pytest.mark.parametrize("measure", ["var", "es"])
@pytest.mark.parametrize(
    ("errors", "decision", "flagged"),
    [(-2.1, "reject", False), (-1.9, "reject", True), (1.9, "accept", True), (2.1, "accept", False)],
)
def test_a_decision_within_two_standard_errors_of_the_limit_is_flagged(measure, errors, decision, flagged):
    trade = holding("STOCK", 100.0)
    figure = vars(risk_of([*HELD, trade]))
    result = check(
        state_of(HELD, [limit(measure, figure[measure] + errors * figure[f"{measure}_se"])]), trade
    )
    assert (result.decision, result.within_monte_carlo_error) == (decision, flagged)


def test_uncertainty_about_one_limit_does_not_touch_a_rejection_by_another():
    trade = holding("STOCK", 100.0)
    limits = [limit("var", risk_of([*HELD, trade]).var), limit("gross_exposure", 200)]
    result = check(state_of(HELD, limits), trade)
    assert (result.limits[0].within_monte_carlo_error, result.within_monte_carlo_error) == (True, False)


@pytest.mark.parametrize("measure", ["var", "es"])
def test_over_the_limit_the_flag_is_raised_just_where_the_seed_decides(measure):
    def over_seeds(*trades):
        simulations = ({"paths": 4096, "seed": seed} for seed in range(20))
        states = (state_of(HELD, [limit(measure, 0.01)], simulation=each) for each in simulations)
        results = [check(state, *trades) for state in states]
        return {each.decision for each in results}, np.mean(
            [each.within_monte_carlo_error for each in results]
        )

    # This sale is far smaller than the error of the figure itself, yet surely lowers it.
    assert over_seeds(holding("STOCK", -0.01)) == ({"warn"}, pytest.approx(0, abs=0.3))
    # Along this line the true figure is flat: the trade is uncorrelated with the book.
    scenarios = state_of(HELD, [limit(measure, 1)]).market.scenarios[1]
    moves = np.cov(scenarios.moves[[scenarios.row_of[name] for name in ("STOCK", "INDEX")]])
    stock, index = moves @ [100.0, 50.0]
    decisions, flagged = over_seeds(holding("STOCK", 0.01 * index / stock), holding("INDEX", -0.01))
    assert decisions == {"warn", "reject"}
    assert flagged >= 0.8


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ([limit("var", 100, warn_at=80)], "fraction of the limit"),
        ([limit("var", 100, confidence=99)], "did you mean 0.99"),
        ([limit("var", 0)], "greater than"),
        ([limit("net_exposure", 100, confidence=0.99)], "takes no 'confidence'"),
        ([limit("var", 100), limit("var", 200)], "More than one limit is named 'var'"),
        ([], "at least 1"),
    ],
)
def test_an_unclear_limit_is_refused(limits, message):
    with pytest.raises(ValidationError, match=message):
        book_of(HELD, limits)
