"""Every test of one confidence level."""

from dataclasses import dataclass, fields
from typing import Any

from copula_risk.backtest.statistics import coverage, independence, shortfall
from copula_risk.backtest.statistics.coverage import BASEL_DAYS, TrafficLight
from copula_risk.backtest.statistics.record import Record, Significance, undefined

OVERLAP = (
    "The windows overlap, so even a correct model's exceedances cluster, and no test that assumes "
    "independent days holds. Send one forecast a horizon."
)
RISKLESS = (
    "The book bore no risk, as when it never moves or only earns interest, so there is nothing to test."
)


@dataclass(frozen=True)
class Battery:
    """`traffic_light` covers the whole series, and `traffic_light_250` its last 250 forecasts."""

    binomial: Significance
    kupiec: Significance
    christoffersen_independence: Significance
    conditional_coverage: Significance
    time_between_failures: Significance
    dynamic_quantile: Significance
    mcneil_frey: Significance
    acerbi_szekely: Significance
    acerbi_szekely_conditional: Significance
    du_escanciano: Significance
    du_escanciano_conditional: Significance
    traffic_light: TrafficLight
    traffic_light_250: TrafficLight

    def p_values(self) -> dict[str, float]:
        tests = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            name: test.p_value
            for name, test in tests.items()
            if isinstance(test, Significance) and test.p_value is not None
        }


def run_battery(record: Record, horizon_days: int) -> Battery:
    kupiec, markov = coverage.kupiec(record), independence.christoffersen_independence(record)
    z2, z1 = shortfall.acerbi_szekely(record)
    mean_depth, depth_correlation = shortfall.du_escanciano(record)
    return Battery(
        binomial=coverage.binomial(record),
        kupiec=kupiec,
        christoffersen_independence=markov,
        conditional_coverage=independence.conditional_coverage(kupiec, markov),
        time_between_failures=independence.time_between_failures(record),
        dynamic_quantile=independence.dynamic_quantile(record),
        mcneil_frey=shortfall.mcneil_frey(record),
        acerbi_szekely=z2,
        acerbi_szekely_conditional=z1,
        du_escanciano=mean_depth,
        du_escanciano_conditional=depth_correlation,
        traffic_light=coverage.traffic_light(record, record.days, horizon_days),
        traffic_light_250=coverage.traffic_light(record, BASEL_DAYS, horizon_days),
    )


def withheld_battery(record: Record, reason: str) -> Battery:
    light = TrafficLight(None, record.days, record.exceedances, None, None, reason)
    tests: dict[str, Any] = {
        field.name: light if field.type is TrafficLight else undefined(reason) for field in fields(Battery)
    }
    return Battery(**tests)
