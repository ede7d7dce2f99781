"""One model carried through the days: refitted on schedule, and filtered in between."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from copula_risk.backtest.plan import Plan
from copula_risk.errors import InputError, Notice
from copula_risk.methods.base import FittedModel
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec

REFIT_FAILED = "refit_failed"
# InputError and NumPy's LinAlgError are ValueErrors; pyvinecopulib raises RuntimeErrors.
_FIT_FAILURES = (ValueError, ArithmeticError, RuntimeError)


@dataclass(eq=False)
class _Roller:
    plan: Plan
    spec: ModelSpec
    model: FittedModel | None = None
    days: int = 0  # the changes that `model` has seen

    def refit(self, forecast: int) -> FittedModel:
        days = self.plan.origins[forecast]
        self.model = fit_model(self.plan.known(days, self.spec.window), self.spec, self.model)
        self.days = days
        return self.model

    def advance(self, forecast: int) -> FittedModel:
        model, target = self.model or self._last_good_fit(forecast), self.plan.origins[forecast]
        while self.days < target:
            # A horizon may be longer than the window.
            days = min(target, self.days + (self.spec.window or target))
            model = model.advanced(self.plan.known(days, self.spec.window), days - self.days)
            self.model, self.days = model, days
        return model

    def _last_good_fit(self, forecast: int) -> FittedModel:
        """For a part whose first fit failed. If the very first window fails too, nothing can stand in."""
        model, step = self.refit(0), self.plan.forecasts_per_fit
        for earlier in range(forecast - step, 0, -step):
            self.model = None  # the first window is too far away for a warm start
            with suppress(*_FIT_FAILURES):
                return self.refit(earlier)
        return model


def rolled_models(
    plan: Plan, spec: ModelSpec, forecasts: range
) -> Iterator[tuple[FittedModel, tuple[Notice, ...]]]:
    """The model behind each forecast, and what is to be said of it."""
    roller = _Roller(plan, spec)
    for forecast in forecasts:
        warnings: tuple[Notice, ...] = ()
        if forecast % plan.forecasts_per_fit == 0:
            try:
                model = roller.refit(forecast)
            except _FIT_FAILURES as failure:
                if forecast == 0:
                    raise
                warnings = (
                    Notice(REFIT_FAILED, f"The last good parameters were kept. The cause: {failure}"),
                )
            else:
                yield model, model.warnings
                continue
        try:
            model = roller.advance(forecast)
        except InputError as error:
            if error.code != "refit_required":
                raise
            model = roller.refit(forecast)
            message = f"The model was refitted ahead of schedule. {error.message.removesuffix(' Refit.')}"
            warnings += (Notice("refitted_early", message),)
        yield model, warnings + model.warnings
