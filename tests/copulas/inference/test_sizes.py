"""Sizes that a family cannot serve are refused from the request alone."""

import pytest

from copula_risk.copulas.inference.fitting import check_copula_request
from copula_risk.copulas.registry import FAMILIES
from copula_risk.copulas.spec import CopulaSpec
from copula_risk.errors import InputError

ANY_SIZE = ("independence", "frechet_upper", "frechet_lower")


@pytest.mark.parametrize("family", [name for name in (*FAMILIES, "auto") if name not in ANY_SIZE])
def test_a_family_with_a_matrix_refuses_a_whole_market_and_names_one_that_serves(family):
    with pytest.raises(InputError, match="cross_validated") as caught:
        check_copula_request(CopulaSpec(family=family), 1001, "ifm")
    assert caught.value.code == "limit_exceeded"
    check_copula_request(
        CopulaSpec(family="empirical", shrinkage="cross_validated"), 10_000, "ifm", 65_536, 20
    )


@pytest.mark.parametrize(
    ("fields", "series", "horizon_days", "affordable"),
    [
        ({"family": "vine"}, 20, 250, 5263),
        ({"family": "vine", "truncation": 1, "survival": True}, 20, 250, 52_631),
        ({"family": "student", "dynamics": "dcc"}, 300, 250, 10_709),
    ],
)
def test_too_many_paths_are_refused_with_the_number_that_would_do(fields, series, horizon_days, affordable):
    spec = CopulaSpec(**fields)
    with pytest.raises(InputError, match=f"{affordable:,} paths") as caught:
        check_copula_request(spec, series, "ifm", affordable + 1, horizon_days)
    assert caught.value.pointer == "/simulation/paths"
    check_copula_request(spec, series, "ifm", affordable, horizon_days)
