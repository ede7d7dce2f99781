import itertools

import mpmath
import numpy as np
import pytest

from copula_risk.portfolio.pricers.black import black_values, normal_values


def exact_black(forward, strike, right, deviation):
    d1 = mpmath.log(mpmath.mpf(forward) / strike) / deviation + deviation / 2
    return right * (forward * mpmath.ncdf(right * d1) - strike * mpmath.ncdf(right * (d1 - deviation)))


def exact_normal(forward, strike, right, deviation):
    gain = right * (mpmath.mpf(forward) - strike)
    return gain * mpmath.ncdf(gain / deviation) + deviation * mpmath.npdf(gain / deviation)


@pytest.mark.parametrize(("formula", "exact"), [(black_values, exact_black), (normal_values, exact_normal)])
def test_values_match_mpmath_deep_in_and_out_of_the_money(formula, exact):
    cases = list(
        itertools.product(
            [1e-6, 0.3, 0.9, 0.999, 1.0, 1.2, 4.0], [1.0], [1.0, -1.0], [1e-6, 0.01, 0.2, 1, 3, 8, 50]
        )
    )
    forwards, strikes, rights, deviations = np.array(cases).T.copy()
    with mpmath.workdps(40):
        expected = [float(exact(*case)) for case in cases]
    np.testing.assert_allclose(
        formula(forwards[:, None], strikes, rights, deviations[:, None].copy())[:, 0],
        expected,
        rtol=1e-14,
        atol=1e-12,
    )


@pytest.mark.parametrize("formula", [black_values, normal_values])
def test_without_deviation_an_option_is_worth_its_payoff(formula):
    forwards = np.tile([-1.0, 0.0, 1.0, 2.0], (3, 1))
    values = formula(forwards, np.array([1.0, 1.0, 0.0]), np.array([1.0, -1.0, 1.0]), np.zeros((3, 4)))
    np.testing.assert_allclose(values, [[0, 0, 0, 1], [2, 1, 0, 0], [0, 0, 1, 2]], atol=1e-15)
