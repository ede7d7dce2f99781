import json
from dataclasses import asdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from copula_risk.backtest.statistics.own_series import ForecastSeries, series_statistics
from copula_risk.errors import InputError
from tests.support.warning_codes import codes

PNL = np.random.default_rng(0).standard_normal(500)


def statistics(**fields):
    return series_statistics(
        ForecastSeries(**{"pnl": PNL.tolist(), "var": [1.645] * 500, "confidence": 0.95} | fields)
    )


def test_levels_take_a_list_each():
    result = statistics(confidence=[0.95, 0.99], var=[[1.645] * 500, [2.326] * 500])
    assert [level.exceedances for level in result.levels] == [(PNL < -1.645).sum(), (PNL < -2.326).sum()]
    assert "`es`" in result.levels[0].tests.mcneil_frey.reason
    assert not result.warnings


def test_overlapping_windows_get_no_test():
    sums = np.convolve(PNL, np.ones(10), "same").tolist()
    result = statistics(pnl=sums, var=[5.2] * 500, horizon_days=10)
    (level,) = result.levels
    assert level.tests.p_values() == {}
    assert level.tests.traffic_light.zone is None
    assert level.verdict.outcome == "inconclusive"
    assert level.exceedances > 0
    assert codes(result) == ["overlap_assumed"]
    assert codes(statistics(pnl=sums, var=[5.2] * 500)) == ["overlap_suspected"]
    assert "kupiec" in statistics(horizon_days=10, overlapping=False).levels[0].tests.p_values()


def test_quantiles_sent_as_var_are_pointed_out():
    assert codes(statistics(var=[-1.645] * 500)) == ["var_sign"]


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"var": [1.0] * 499}, "length_mismatch", "/var"),
        ({"confidence": [0.95, 0.99]}, "length_mismatch", "/var"),
        ({"es": [1.0] * 500}, "invalid_forecast", "/es"),
        ({"tail_sd": [1.0] * 500}, "option_not_applicable", "/tail_sd"),
        ({"overlapping": True}, "option_not_applicable", "/overlapping"),
    ],
)
def test_refusals(fields, code, pointer):
    with pytest.raises(InputError) as refusal:
        statistics(**fields)
    assert (refusal.value.code, refusal.value.pointer) == (code, pointer)


_SIZES = st.sampled_from([0.0, 5e-324, 1e-200, 1e-9, 1.0, 2.0, 1e18])
_AMOUNTS = st.builds(lambda size, sign: size * sign, _SIZES, st.sampled_from([1, -1]))


@given(
    days=st.lists(st.tuples(_AMOUNTS, _AMOUNTS, _SIZES, _SIZES, st.floats(0, 1)), min_size=1, max_size=6),
    repeats=st.sampled_from([1, 30]),
    confidence=st.sampled_from([0.5, 0.99, 1 - 1e-16]),
)
def test_any_series_gets_a_finite_answer(days, repeats, confidence):
    pnl, var, excess, tail_sd, probability = np.array(days * repeats).T
    es = np.minimum(var + excess, 1e18)
    columns = {"pnl": pnl, "var": var, "es": es, "tail_sd": tail_sd, "pnl_probability": probability}
    result = statistics(confidence=confidence, **{name: each.tolist() for name, each in columns.items()})
    json.dumps(asdict(result), allow_nan=False)
    assert all(0 <= p_value <= 1 for p_value in result.levels[0].tests.p_values().values())
