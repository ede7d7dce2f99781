import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from copula_risk.errors import InputError
from copula_risk.measures.tail import check_paths, measure_tail


def figure(losses, confidence):
    return measure_tail(-np.array(losses, float), [confidence], "given")[0]


def test_the_boundary_loss_is_weighted_by_its_fraction():
    result = figure([0, 1, 2, 3, 4], 0.75)
    assert (result.var, result.es) == (3, pytest.approx(3.8))


def test_a_thousand_losses_have_exactly_ten_in_the_tail():
    result = figure(range(1, 1001), 0.99)
    assert (result.var, result.es) == (990, 995.5)


def test_var_is_negative_when_every_scenario_gains():
    result = figure(range(-200, -100), 0.95)
    assert (result.var, result.es) == (-106, -103)


def test_no_risk_is_a_plain_zero():
    assert math.copysign(1, figure([0] * 100, 0.99).var) == 1


@given(st.lists(st.integers(-50, 50), min_size=1, max_size=300), st.integers(500, 999))
def test_figures_follow_their_definitions_in_whole_numbers(losses, permille):
    count, ordered = len(losses), sorted(losses)
    result = figure(losses, permille / 1000)
    assert result.var == ordered[-(-count * permille // 1000) - 1]
    assert result.es == pytest.approx(np.repeat(ordered, 1000)[count * permille :].mean())


def test_too_few_paths_names_the_number_needed():
    with pytest.raises(InputError, match="100,000 paths") as refusal:
        check_paths(1000, [0.99, 0.9999])
    assert refusal.value.pointer == "/simulation/paths"
    check_paths(100_000, [0.9999])


def test_an_overflow_is_refused():
    with pytest.raises(InputError, match="overflows"):
        figure([1, np.inf], 0.5)


@pytest.mark.parametrize("misleading", [False, True])
def test_the_shortcut_through_a_sample_changes_no_figure(misleading):
    losses = np.random.default_rng(0).standard_normal(50_000)
    losses[::17] += 5 * misleading
    result = figure(losses, 0.99)
    assert (result.var, result.es) == (np.sort(losses)[-501], pytest.approx(np.sort(losses)[-500:].mean()))
