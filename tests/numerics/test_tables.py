"""The error bounds of the tables that stand in for special functions."""

import mpmath
import numpy as np
import pytest
from scipy import special, stats

from copula_risk.numerics.inversion import scores_in
from copula_risk.numerics.score_tables import SCORE_GRID, read_cubic, read_linear
from copula_risk.numerics.student_tables import StudentMixing, student_quantile_table
from copula_risk.simulation.draws import normals_of_bits

NUS = [2.05, 3.0, 4.7, 12.0, 200.0, 500.0]
SCORES = np.random.default_rng(0).uniform(-7.9, 7.9, 2000)


def student_quantiles(scores, nu):
    return -np.sign(scores) * stats.t.ppf(special.ndtr(-np.abs(scores)), nu)


@pytest.mark.parametrize("nu", NUS)
def test_quantiles_for_fitting_are_right_to_seven_digits(nu):
    assert read_cubic(student_quantile_table(nu), SCORES) == pytest.approx(
        student_quantiles(SCORES, nu), rel=1e-7
    )


@pytest.mark.parametrize("nu", NUS)
def test_the_last_quantile_has_the_right_tail_by_mpmath(nu):
    quantile = mpmath.mpf(student_quantile_table(nu)[0])
    tail = mpmath.betainc(nu / 2, 0.5, 0, nu / (nu + quantile**2), regularized=True) / 2
    assert float(tail / mpmath.ncdf(SCORE_GRID[0])) == pytest.approx(1, rel=1e-7)


@pytest.mark.parametrize("nu", NUS)
def test_quantiles_for_sampling_are_right_to_four_digits_far_into_the_tails(nu):
    scores = SCORES[np.abs(SCORES) < 6.3].astype(np.float32)
    ours = read_linear(student_quantile_table(nu).astype(np.float32), scores)
    assert ours == pytest.approx(student_quantiles(scores.astype(float), nu), rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("nu", NUS[:-1])
def test_mixing_gives_the_scores_of_t_variates(nu):
    drivers, normals = np.random.default_rng(1).uniform(-6, 6, (2, 5000)).astype(np.float32)
    mixing, scores = StudentMixing.of(nu), normals[None].copy()
    scale = mixing.scale(drivers)
    assert scale == pytest.approx(
        np.sqrt(nu / stats.chi2.isf(special.ndtr(drivers.astype(float)), nu)), rel=1e-4
    )
    mixing.to_scores(scores, scale)
    exact = np.sign(normals) * stats.norm.isf(stats.t.sf(np.abs(normals * scale.astype(float)), nu))
    assert scores[0] == pytest.approx(np.clip(exact, -8, 8), abs=1e-4)


def test_bits_become_normals_with_the_right_tails():
    bits = np.unique(np.geomspace(1, 2**31, 3000).astype(np.int64) - 1)
    bits = np.concatenate([bits, 2**32 - 1 - bits])
    ours = normals_of_bits(bits.astype(np.uint32)[None])[0]
    assert ours == pytest.approx(special.ndtri((bits + 0.5) / 2**32), abs=2e-5)


def test_a_score_out_of_range_reads_the_end_of_the_table():
    scores = np.array([-np.inf, -9, 9, np.inf, np.nan], np.float32)
    assert read_linear(SCORE_GRID.astype(np.float32), scores).tolist() == [-8, -8, 8, 8, -8]


def test_reading_a_table_backwards_matches_numpy():
    table = student_quantile_table(4.0)
    values = np.concatenate([student_quantiles(SCORES, 4.0), table[::64], [-1e30, 1e30]])
    assert scores_in(table, values) == pytest.approx(np.interp(values, table, SCORE_GRID), abs=1e-12)
