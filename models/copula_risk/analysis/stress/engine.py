"""Running a list of stress tests on one portfolio."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from pydantic import Field

from copula_risk import capacity
from copula_risk.analysis.explain.report import moves_by_unit
from copula_risk.analysis.grouping import position_names
from copula_risk.analysis.risk import ForecastRequest
from copula_risk.analysis.stress import periods
from copula_risk.analysis.stress.conditional import conditional_scenarios
from copula_risk.analysis.stress.report import PastPeriod, PositionPnl, ReplayPath, StressReport, StressResult
from copula_risk.analysis.stress.scaling import CovarianceScaler, scaled_scenarios
from copula_risk.analysis.stress.shocks import shocked_moves, shocked_series
from copula_risk.analysis.stress.spec import Period, Scaling, Shock, StressTest
from copula_risk.arrays import FloatArray
from copula_risk.errors import InputError, Notice, merged
from copula_risk.market.filled import filled_risk
from copula_risk.market.history import History
from copula_risk.market.window import MarketWindow
from copula_risk.measures.forecast import PnlForecast
from copula_risk.methods.attribution_stream import HELD_CELLS
from copula_risk.methods.base import FittedModel, revalued
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import echoed
from copula_risk.portfolio.pricing import PricedPortfolio, price, required_series
from copula_risk.portfolio.vega_risk import fixed_volatility_warnings
from copula_risk.simulation.scenarios import Scenarios
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import Flag

_OUTSIDE_A_TEST = ("/history", "/model", "/portfolio", "/simulation", "/horizon_days")
_REVALUED = Notice(
    "revalued_in_full",
    "The scaled figures come from this method's scenarios of the factors, so even unscaled they would differ "
    "a little from `risk`, which models the portfolio as a whole.",
    severity="info",
)


class StressRequest(ForecastRequest):
    tests: tuple[StressTest, ...] = Field(
        min_length=1, max_length=capacity.MAX_STRESS_TESTS, description="Each is applied by itself."
    )
    by_position: Flag = Field(False, description="Split each result's `pnl` among the positions.")

    def required_series(self, history: History) -> set[str]:
        """The portfolio's, and those that others are drawn given, whether they are held or not."""
        given = [shock for test in self.tests for shock in test.conditional_shocks or ()]
        return required_series(self.portfolio, history) | shocked_series(given, history)

    def check(self, factors: int) -> None:
        super().check(factors)
        simulated = sum(test.kind not in ("shocks", "replay") for test in self.tests)
        steps = simulated * self.simulation.paths * factors * self.horizon_days
        rows = len(self.tests) * len(self.portfolio.positions) * self.by_position
        for size, limit, what in (
            (steps, capacity.MAX_SIMULATION_STEPS, "Simulated tests × paths × factors × days"),
            (rows, capacity.MAX_CONTRIBUTIONS, "With 'by_position', tests × positions"),
        ):
            if size > limit:
                raise InputError("limit_exceeded", f"{what} is {size:,}; the limit is {limit:,}.", "/tests")


def run_stress_tests(model: FittedModel, request: StressRequest, history: History | None) -> StressReport:
    """Without the `history` that the model came from, past periods must lie in the model's own window."""
    request.check(len(model.sample.names))
    portfolio = price(request.portfolio, model.snapshot)
    portfolio.check_size(request.simulation.paths)
    runner = _Runner(model, request, history, portfolio)
    results = []
    for place, test in enumerate(request.tests):
        try:
            with np.errstate(all="ignore"):  # a caller's market may overflow, and then the test is refused
                results.append(runner.run(test))
        except InputError as error:
            if error.pointer.startswith(_OUTSIDE_A_TEST) and error.code != "non_finite_result":
                raise
            inside = "" if error.code == "non_finite_result" else error.pointer
            raise InputError(error.code, error.message, f"/tests/{place}/{test.kind}{inside}") from None
    unstressed = runner.unstressed()
    risk = unstressed.figures(request.confidence)
    filled, of_filling = None, tuple[Notice, ...]()
    if model.window.filled is not None:
        filled, of_filling = filled_risk(model.window, portfolio.delta, request.horizon_days)
    return StressReport(
        as_of=model.sample.as_of,
        model=echoed(model),
        horizon_days=request.horizon_days,
        portfolio_value=portfolio.value,
        risk=risk,
        results=tuple(replace(each, warnings=merged(each.warnings)) for each in results),
        warnings=merged(
            (
                *of_filling,
                *model.sample.warnings,
                *model.warnings,
                *portfolio.warnings,
                *unstressed.warnings_at(request.confidence),
                *fixed_volatility_warnings(portfolio, risk[0].var, risk[0].confidence, request.horizon_days),
            )
        ),
        filled=filled,
    )


@dataclass(eq=False)
class _Runner:
    model: FittedModel
    request: StressRequest
    history: History | None
    portfolio: PricedPortfolio
    fitted_cells: int = 0

    @cached_property
    def scenarios(self) -> Scenarios:
        return self.model.scenarios(self.request.horizon_days, self.held_simulation)

    @cached_property
    def held_simulation(self) -> SimulationSpec:
        """For the tests that need all their scenarios at once. With very many factors it has fewer paths."""
        simulation, most = self.request.simulation, HELD_CELLS // len(self.model.sample.names)
        if simulation.paths <= most:
            return simulation
        needed = math.ceil(capacity.MIN_TAIL_PATHS / (1 - max(self.request.confidence)))
        return simulation.with_paths(min(max(1 << most.bit_length() - 1, needed), simulation.paths))

    def unstressed(self) -> PnlForecast:
        reusable = "scenarios" in vars(self) and self.held_simulation is self.request.simulation
        if reusable and self.model.revalues_in_full:
            return revalued(self.portfolio, self.scenarios)
        return self.forecast(self.model)

    def _fewer_paths(self, scenarios: Scenarios) -> tuple[Notice, ...]:
        if scenarios.sampling == "given" or self.held_simulation is self.request.simulation:
            return ()
        message = (
            f"This test holds all its scenarios in memory, so with {len(scenarios.names):,} factors it uses "
            f"{scenarios.paths:,} paths. Its standard errors show the precision."
        )
        return (Notice("fewer_paths", message, severity="info"),)

    def forecast(self, model: FittedModel) -> PnlForecast:
        return model.forecast([self.portfolio], self.request.horizon_days, self.request.simulation)[0]

    def run(self, test: StressTest) -> StressResult:
        blank = StressResult(test.name, test.kind)
        if test.shocks is not None:
            moves, warnings = shocked_moves(test.shocks, self.model.snapshot, self.history)
            return self._at_once(replace(blank, warnings=warnings), np.where(np.isnan(moves), 0.0, moves))
        if test.conditional_shocks is not None:
            return self._conditional(blank, test.conditional_shocks)
        if test.replay is not None:
            return self._replay(blank, test.replay)
        if test.scale is not None:
            return self._scaled(blank, test.scale)
        assert test.stressed_window is not None
        return self._stressed_window(blank, test.stressed_window)

    def _conditional(self, result: StressResult, shocks: Sequence[Shock]) -> StressResult:
        moves, warnings = shocked_moves(shocks, self.model.snapshot, self.history, conditional=True)
        scenarios = conditional_scenarios(
            self.model, moves, self.request.horizon_days, self.held_simulation, lambda: self.scenarios
        )
        forecast = revalued(self.portfolio, scenarios)
        result = self._with_risk(replace(result, warnings=warnings + self._fewer_paths(scenarios)), forecast)
        means = np.where(np.isnan(moves), scenarios.moves.mean(axis=1, dtype=np.float64), moves)
        return self._with_pnl(result, scenarios, float(forecast.pnl.mean()), means)

    def _replay(self, result: StressResult, period: Period) -> StressResult:
        past = periods.find_period(
            period, self.portfolio, self.model.window, self.history, periods.total_loss
        )
        totals = past.changes.cumsum(axis=0)
        dates = None if past.dates is None else tuple(past.dates[1:].astype(str).tolist())
        path = ReplayPath(dates, tuple(_finite(periods.instant_pnl(self.portfolio, totals)).tolist()))
        result = replace(result, period=_described(past), path=path, warnings=past.warnings)
        return self._at_once(
            result, Scenarios.given(past.sample, totals[-1:], 0).moves[:, 0].astype(np.float64)
        )

    def _scaled(self, result: StressResult, scaling: Scaling) -> StressResult:
        scaler = CovarianceScaler(self.model.sample, scaling)
        if model := self.model.with_scaled_covariance(scaler):
            forecast, correlation, warnings = self.forecast(model), scaler.correlation, scaler.warnings
        else:
            scenarios, correlation = scaled_scenarios(self.scenarios, self.model.sample, scaling)
            forecast = revalued(self.portfolio, scenarios)
            warnings = self._fewer_paths(scenarios) + (() if self.model.revalues_in_full else (_REVALUED,))
        return self._with_risk(replace(result, mean_correlation=correlation, warnings=warnings), forecast)

    def _stressed_window(self, result: StressResult, period: Period) -> StressResult:
        past = periods.find_period(
            period, self.portfolio, self.model.window, self.history, periods.squared_daily_losses
        )
        if past.days < capacity.MIN_OBSERVATIONS:
            message = (
                f"The window has {past.days} daily changes; the minimum is {capacity.MIN_OBSERVATIONS}. "
                "For a shorter period, use 'replay'."
            )
            raise InputError("too_few_observations", message)
        self.fitted_cells += past.changes.size
        if self.fitted_cells > capacity.MAX_STRESSED_FIT_CELLS:
            message = (
                f"Factors × days, over all stressed windows, is above {capacity.MAX_STRESSED_FIT_CELLS:,}."
            )
            raise InputError("limit_exceeded", message)
        model = fit_model(past, periods.without_memory(self.model.spec))
        warnings = past.warnings + model.warnings
        result = replace(result, period=_described(past), model=echoed(model), warnings=warnings)
        return self._with_risk(result, self.forecast(model))

    def _at_once(self, result: StressResult, moves: FloatArray) -> StressResult:
        scenario = Scenarios(self.model.sample.names, moves[:, None], 0, "given")
        pnl, warnings = self.portfolio.revalue(scenario)
        result = replace(result, warnings=result.warnings + warnings)
        return self._with_pnl(result, scenario, float(_finite(pnl)[0]), moves)

    def _with_pnl(
        self, result: StressResult, scenarios: Scenarios, pnl: float, moves: FloatArray
    ) -> StressResult:
        simple_returns, changes = moves_by_unit(self.model.snapshot, _finite(moves))
        result = replace(result, pnl=pnl, simple_returns=simple_returns, changes=changes)
        if not self.request.by_position:
            return result
        means = np.concatenate([block.mean(axis=1) for _, block in self.portfolio.pnl_by_position(scenarios)])
        names = position_names(self.request.portfolio.positions)
        return replace(result, positions=tuple(map(PositionPnl, names, _finite(means).tolist())))

    def _with_risk(self, result: StressResult, forecast: PnlForecast) -> StressResult:
        confidence = self.request.confidence
        warnings = result.warnings + forecast.warnings_at(confidence)
        return replace(result, risk=forecast.figures(confidence), warnings=warnings)


def _described(past: MarketWindow) -> PastPeriod:
    return PastPeriod(None if past.dates is None else str(past.dates[1]), past.as_of, past.days)


def _finite(values: FloatArray) -> FloatArray:
    if not np.isfinite(values).all():
        raise InputError("non_finite_result", "The portfolio has no finite value in this market.")
    return values
