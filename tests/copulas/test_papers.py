"""Copula estimates on the papers' data, against those of a script in arch, SciPy and pyvinecopulib."""

import pytest

from copula_risk.analysis.model_comparison import ComparisonRequest, compare_copulas
from copula_risk.market.window import market_window
from tests.support.data import history_of, shared_frame


def estimates(file, series, families, estimation, **margins):
    factors = market_window(history_of(shared_frame(file)), series)
    request = ComparisonRequest(model={"margins": margins, "estimation": estimation}, copulas=families)
    return {each.name: each for each in compare_copulas(factors, request).ranking}


def palaro_and_hotta(families, distribution):
    estimation = "cml" if distribution == "empirical" else "ifm"
    margins = {"mean": "ar1", "volatility": "garch", "distribution": distribution}
    return estimates("nasdaq_sp500_1992_2003.csv", None, families, estimation, **margins)


@pytest.mark.parametrize(
    ("distribution", "theta"), [("normal", 21.49), ("student", 19.93), ("empirical", 19.94)]
)
def test_palaro_and_hottas_plackett(distribution, theta):
    assert palaro_and_hotta(["plackett"], distribution)["plackett"].parameters["theta"] == pytest.approx(
        theta, rel=0.02
    )


def test_palaro_and_hottas_student_and_sjc():
    found = palaro_and_hotta(["student", "sjc", "plackett"], "empirical")
    assert found["student"].parameters["correlation"][0][1] == pytest.approx(0.8179, abs=0.005)
    assert found["student"].parameters["nu"] == pytest.approx(7.66, abs=0.5)
    assert found["sjc"].parameters == pytest.approx({"tau_lower": 0.659, "tau_upper": 0.606}, abs=0.01)
    # The order of the paper's Table 5, in the square up to 0.1.
    assert [found[name].ranks["tail_distance"] for name in ("student", "sjc", "plackett")] == [1, 2, 3]


@pytest.mark.parametrize(
    ("estimation", "expected"), [("cml", [0.443, 0.648, 1.363]), ("inverse_tau", [0.462, 0.880, 1.439])]
)
def test_haerdle_and_okhrins_volkswagen_and_thyssenkrupp(estimation, expected):
    """The paper's own figures are those by inverse tau."""
    margins = {"mean": "constant", "volatility": "garch", "distribution": "normal"}
    found = estimates(
        "vow_tka_mrk_1996_2007.csv", ["VOW", "TKA"], ["gaussian", "clayton", "gumbel"], estimation, **margins
    )
    correlation = found["gaussian"].parameters["correlation"][0][1]
    thetas = [found[name].parameters["theta"] for name in ("clayton", "gumbel")]
    assert [correlation, *thetas] == pytest.approx(expected, abs=0.01)
