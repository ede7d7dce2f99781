"""One model carried through the days: refitted on schedule, and filtered in between."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from copula_risk.backtest.days import NOTHING_PRICED
from copula_risk.backtest.plan import Plan
from copula_risk.backtest.step import FIT_FAILURES, next_model
from copula_risk.errors import InputError, Notice
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec


@dataclass(eq=False)
class _Roller:
    plan: Plan
    spec: ModelSpec
    model: FittedModel | None = None
    days: int = 0  # the changes that `model` has seen

    def refit(self, forecast: int) -> FittedModel:
        days = self.plan.origins[forecast]
        window = self.plan.days.known(days, self.spec).window
        start = self.model if self.model and self.model.window.names == window.names else None
        self.model, self.days = fit_model(window, self.spec, start), days
        return self.model

    def advance(self, forecast: int) -> FittedModel:
        model, target = self.model or self._last_good_fit(forecast), self.plan.origins[forecast]
        while self.days < target:
            # A horizon may be longer than the window.
            days = min(target, self.days + (self.spec.window or target))
            window, rows = self.plan.days.known(days, self.spec)
            if window.names != model.window.names:
                raise InputError("refit_required", "A series has come or gone.")
            model = model.advanced(window, int((rows[1:] > self.plan.days.rows[self.days]).sum()))
            self.model, self.days = model, days
        return model

    def _last_good_fit(self, forecast: int) -> FittedModel:
        """For a part whose first fit failed. If the very first window fails too, nothing can stand in."""
        model, step = self.refit(0), self.plan.forecasts_per_fit
        for earlier in range(forecast - step, 0, -step):
            self.model = None  # the first window is too far away for a warm start
            with suppress(*FIT_FAILURES):
                return self.refit(earlier)
        return model


def rolled_models(
    plan: Plan, spec: ModelSpec, forecasts: range
) -> Iterator[tuple[FittedModel | None, tuple[Notice, ...]]]:
    """The model behind each forecast, and what is to be said of it. None if nothing can be priced."""
    roller, idle = _Roller(plan, spec), False
    for forecast in forecasts:
        refit, roll = partial(roller.refit, forecast), partial(roller.advance, forecast)
        due = forecast % plan.forecasts_per_fit == 0
        try:
            model, warnings = (refit(), ()) if idle or not forecast else next_model(refit, roll, due=due)
        except InputError as error:
            if not (idle := forecast > 0 and spec.gaps == "fill" and error.code in NOTHING_PRICED):
                raise
            yield None, ()
        else:
            idle = False
            yield model, warnings + model.warnings
