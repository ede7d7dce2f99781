"""What must hold for every family in the registry, in every form. A new family joins by itself."""

from functools import cache

import numpy as np
import pytest
from scipy import special, stats

from copula_risk.codec import decode, encode
from copula_risk.copulas.archimedean.gumbel import GumbelCopula
from copula_risk.copulas.base import Copula, CopulaFit
from copula_risk.copulas.composite.mixture import MixtureCopula
from copula_risk.copulas.composite.survival import SurvivalCopula
from copula_risk.copulas.data import CopulaData
from copula_risk.copulas.elliptical.gaussian import GaussianCopula
from copula_risk.copulas.elliptical.student import StudentCopula
from copula_risk.copulas.free_parameters import FreeParameters
from copula_risk.copulas.inference.fitting import fit_copula
from copula_risk.copulas.registry import DCC_FAMILIES, FAMILIES
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import InputError
from tests.support.copulas import by_rank, drawn, equicorrelation, normals_from
from tests.support.warning_codes import codes

CORRELATION = np.array([[1.0, 0.7, 0.3], [0.7, 1.0, 0.4], [0.3, 0.4, 1.0]])
DCC_PARAMETERS = ("long_run_correlation", "dcc_a", "dcc_b")
FURTHER_FORMS = [
    {"family": "hac"},
    {"family": "joe_clayton", "survival": True},
    {"family": "vine", "structure": "c", "pairs": "auto", "survival": True},
    {"family": "vine", "structure": "d", "truncation": 1},
    {"family": "mixture", "components": [{"family": "gaussian"}, {"family": "gumbel", "survival": True}]},
]
FORMS = [{"family": name, **form} for name, family in FAMILIES.items() for form in family.candidates or [{}]]
FORMS += [{"family": name, "dynamics": "dcc"} for name in DCC_FAMILIES]
FORMS += [
    {"family": "empirical", "dynamics": each, "shrinkage": "cross_validated"} for each in ("static", "dcc")
]
SPECS = [CopulaSpec.model_validate(form) for form in FORMS + FURTHER_FORMS]
CASES = [
    (spec, size) for spec in SPECS for size in (2, 3) if size <= (spec.copula_class.max_dimension or size)
]


def each_case(wanted=lambda spec, size: True):
    cases = [case for case in CASES if wanted(*case)]
    return pytest.mark.parametrize(
        ("spec", "size"), cases, ids=[f"{spec.label} {size}" for spec, size in cases]
    )


def has_density(spec, size):
    return spec.copula_class.has_density


def has_rosenblatt(spec, size):
    return has_density(spec, size) and spec.family != "skew_student"


def at_its_largest(spec, size):
    return size == min(spec.copula_class.max_dimension or 3, 3)


@cache
def market(size):
    """Days with joint crashes, joint rallies and unequal pairs, so that every parameter has work to do."""
    parts = StudentCopula(CORRELATION[:size, :size], 4.0), SurvivalCopula(GumbelCopula(1.8, size))
    return by_rank(drawn(MixtureCopula(*parts, 0.7), 800))


@cache
def fit_of(spec, size):
    return fit_copula(market(size), spec, "cml")


@cache
def sample_of(spec, size):
    return drawn(fit_of(spec, size).copula, 20_000, seed=1)


@each_case()
def test_margins_are_uniform(spec, size):
    scores = sample_of(spec, size).normal_scores
    assert scores.shape == (size, 20_000)
    for row in scores:
        assert stats.kstest(row, "norm").pvalue > 1e-4
        for tail in (row, -row):
            assert stats.binomtest(int((tail < special.ndtri(0.005)).sum()), len(row), 0.005).pvalue > 1e-4


@cache
def two_regimes(size):
    """Correlations of 0.1 and then of 0.9, so that a dynamic copula ends far from its long-run level."""
    spells = [drawn(GaussianCopula(equicorrelation(size, each)), 300, 3) for each in (0.1, 0.9)]
    return by_rank(CopulaData(np.hstack([spell.normal_scores for spell in spells])))


@each_case(lambda spec, size: spec.dynamics == "dcc")
def test_a_dynamic_copula_follows_the_latest_days_and_then_reverts(spec, size):
    copula, more = fit_copula(two_regimes(size), spec, "cml").copula, normals_from(0)
    first, *_, last = copula.walk((more(copula.drivers, 4000) for _ in range(60)), 60, more)
    assert np.corrcoef(first)[0, 1] == pytest.approx(copula.parameters["correlation"][0, 1], abs=0.03)
    assert 0.7 < np.corrcoef(first)[0, 1] > np.corrcoef(last)[0, 1] + 0.01 > 0.45
    assert min(stats.kstest(row, "norm").pvalue for row in last) > 1e-4
    later = decode(encode(copula), Copula).advanced(CopulaData(two_regimes(size).normal_scores[:, :200]))
    assert later.parameters["correlation"][0, 1] < 0.45


@each_case(lambda spec, size: has_density(spec, size) and size == 2)
def test_draws_fall_where_the_density_says(spec, size):
    edges = np.array([-6, -2, -1, 0, 1, 2, 6])
    nodes, weights = np.polynomial.legendre.leggauss(24)
    scores = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    masses = (np.diff(edges)[:, None] * weights / 2).ravel() * stats.norm.pdf(scores)
    grid = CopulaData(np.array(np.meshgrid(scores, scores, indexing="ij")).reshape(2, -1))
    copula = fit_of(spec, size).copula
    next_day = (
        copula.today if copula.dynamic else copula
    )  # a dynamic one reads its points as consecutive days
    density = np.exp(next_day.log_density(grid)).reshape(len(scores), -1)
    cells = (density * np.outer(masses, masses)).reshape(6, 24, 6, 24).sum(axis=(1, 3))
    assert cells.sum(axis=0) == pytest.approx(np.diff(special.ndtr(edges)), rel=2e-3)
    counts = np.histogram2d(*sample_of(spec, size).normal_scores, bins=[edges, edges])[0]
    assert (np.abs(counts - 20_000 * cells) < 4.5 * np.sqrt(20_000 * cells) + 2).all()


@each_case(lambda spec, size: not has_rosenblatt(spec, size))
def test_a_family_without_a_rosenblatt_transform_says_so(spec, size):
    with pytest.raises(InputError) as caught:
        fit_of(spec, size).copula.rosenblatt(market(size))
    assert caught.value.code == "no_rosenblatt_transform"


@each_case(has_rosenblatt)
def test_the_rosenblatt_transform_of_its_own_draws_is_independent(spec, size):
    scores = fit_of(spec, size).copula.rosenblatt(sample_of(spec, size))
    assert min(stats.kstest(row, "norm").pvalue for row in scores) > 1e-4
    for moment in (scores, np.abs(scores)):
        assert np.corrcoef(moment) == pytest.approx(np.eye(size), abs=4.5 / np.sqrt(20_000))


@each_case(lambda spec, size: has_density(spec, size) and at_its_largest(spec, size))
def test_parameters_are_recovered_from_its_own_draws(spec, size):
    """By the likelihood ratio, which weighs each parameter by how well it can be known."""
    truth, data = fit_of(spec, size).copula, CopulaData(sample_of(spec, size).normal_scores[:, :2500].copy())
    fit = fit_copula(data, spec, "ifm")
    if truth.dynamic:  # fitted by moments and by pairs, to draws of one day in which nothing moves
        assert fit.copula.process.a < 0.01
        assert fit.copula.nu == pytest.approx(truth.nu, rel=0.2)
    else:
        gain = fit.log_likelihood - truth.log_density(data).sum()
        assert abs(2 * gain) <= stats.chi2.isf(1e-3, max(truth.parameter_count, 1))
        assert gain > -1e-3 or spec.family == "vine"  # whose trees are fitted one after another
    assert drawn(fit.copula, 20_000, 2).score_correlation == pytest.approx(
        sample_of(spec, size).score_correlation, abs=0.06
    )


@each_case(lambda spec, size: has_density(spec, size) and at_its_largest(spec, size))
def test_a_start_changes_only_the_time(spec, size):
    later = by_rank(CopulaData(market(size).normal_scores[:, 20:]))
    warm, cold = fit_copula(later, spec, "cml", fit_of(spec, size).copula), fit_copula(later, spec, "cml")
    assert warm.log_likelihood == pytest.approx(cold.log_likelihood, abs=2e-3)
    assert warm.log_likelihood == pytest.approx(warm.copula.log_density(later).sum())


@each_case(at_its_largest)
def test_a_stored_fit_draws_the_same_bytes(spec, size):
    fit = fit_of(spec, size)
    restored = decode(encode(fit), CopulaFit)
    assert restored.aic == fit.aic
    assert np.array_equal(drawn(restored.copula, 700).normal_scores, drawn(fit.copula, 700).normal_scores)


@each_case(at_its_largest)
def test_the_most_extreme_drivers_give_finite_scores(spec, size):
    copula = fit_of(spec, size).copula
    normals = np.random.default_rng(0).choice(np.float32([-8, -6.3, 0, 6.3, 8]), (copula.drivers, 500))
    scores = copula.sample(normals)
    assert scores.dtype == np.float32
    assert np.isfinite(scores).all()


@each_case(at_its_largest)
def test_parameters_go_to_a_free_vector_and_back(spec, size):
    copula = fit_of(spec, size).copula
    if copula.domains:
        free = FreeParameters(copula)
        by_moments = size * (size - 1) // 2 if copula.dynamic else 0  # the long-run correlations
        assert len(free.vector) == copula.parameter_count - by_moments
        for name, value in free.copula(free.vector).parameters.items():
            assert value == pytest.approx(copula.parameters[name], rel=1e-5, abs=1e-9)
    if copula.dynamic:
        assert set(copula.parameters) == {*FAMILIES[spec.family].parameter_names, *DCC_PARAMETERS}
    elif spec.family != "mixture":
        assert tuple(copula.parameters) == spec.copula_class.parameter_names


@each_case(lambda spec, size: at_its_largest(spec, size) and (spec.copula_class.fixable or spec.components))
def test_fixing_a_parameter_at_its_estimate_changes_only_the_count(spec, size):
    free = fit_of(spec, size)
    estimates, weights = free.copula.parameters, {"dcc_a", "dcc_b"}
    for name in free.copula.domains:
        names = sorted(weights) if name in weights else [name]  # DCC's are fixed together
        values = {each: np.asarray(estimates[each]).tolist() for each in names}
        fit = fit_copula(market(size), CopulaSpec(**spec.model_dump(), parameters=values), "cml")
        assert fit.copula.parameters[name] == pytest.approx(estimates[name], abs=1e-12)
        assert fit.fixed == tuple(names)
        count = size * (size - 1) // 2 if np.ndim(estimates[name]) else len(names)
        assert fit.parameter_count == free.parameter_count - count
        assert fit.log_likelihood == pytest.approx(free.log_likelihood, abs=0.01)


@each_case(lambda spec, size: has_density(spec, size) and size == 2)
def test_a_residual_whose_probability_rounds_to_one_leaves_the_likelihood_finite(spec, size):
    scores = market(size).normal_scores[:, :300].copy()
    scores[:, :4] = [[8, 8, -8, -8], [8, -8, 8, -8]]
    assert np.isfinite(fit_copula(CopulaData(scores), spec, "ifm").log_likelihood)


@each_case(lambda spec, size: has_density(spec, size) and size == 2)
def test_a_tau_of_0_985_gives_finite_densities_and_names_any_bound(spec, size):
    data = by_rank(drawn(GaussianCopula(equicorrelation(2, np.sin(np.pi / 2 * 0.985))), 300))
    fit = fit_copula(data, spec, "cml")
    corners = CopulaData(np.array([[8.0, 8, -8, -8, 0], [8, -8, 8, -8, 0]]))
    assert np.isfinite(fit.log_likelihood)
    assert np.isfinite(fit.copula.log_density(corners)).all()
    if fit.parameter_count and drawn(fit.copula, 2000).kendall[0, 1] < 0.95:
        assert "parameter_at_bound" in codes(fit)


@each_case(lambda spec, size: at_its_largest(spec, size) and has_density(spec, size))
def test_a_duplicated_series_is_fitted_with_a_warning(spec, size):
    scores = market(size).normal_scores[[0] * size, :200]
    fit = fit_copula(CopulaData(scores), spec, "cml")
    assert np.isfinite(fit.log_likelihood)
    assert np.isfinite(drawn(fit.copula, 500).normal_scores).all()
    assert not fit.parameter_count or {"parameter_at_bound", "correlation_repaired"} & set(codes(fit))


@each_case(lambda spec, size: size == 2 and has_density(spec, size) and spec.family != "independence")
def test_opposed_series_are_followed_or_warned_of(spec, size):
    fit = fit_copula(CopulaData(market(2).normal_scores[:, :400] * [[1], [-1]]), spec, "cml")
    followed = drawn(fit.copula, 2000).kendall[0, 1] < -0.1
    assert followed != bool({"negative_dependence", "independence_fallback"} & set(codes(fit)))


@each_case(lambda spec, size: at_its_largest(spec, size) and has_density(spec, size))
def test_the_order_of_tied_days_does_not_matter(spec, size):
    if spec.dynamics == "dcc":  # the order of days is what it models, unless it is told that there is no news
        spec = spec.changed(parameters={"dcc_a": 0.0, "dcc_b": 0.0})
    scores = market(size).normal_scores[:, :300].copy()
    scores[np.abs(scores) < special.ndtri(0.65)] = 0
    shuffled = np.random.default_rng(0).permutation(scores, axis=1)
    first, second = (fit_copula(by_rank(CopulaData(each)), spec, "cml") for each in (scores, shuffled))
    assert second.log_likelihood == pytest.approx(first.log_likelihood, abs=1e-4)
    for name, value in first.copula.parameters.items():
        assert second.copula.parameters[name] == pytest.approx(value, rel=1e-3, abs=1e-6)
