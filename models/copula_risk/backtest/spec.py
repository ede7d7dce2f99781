"""A backtest as the caller asks for it."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag

from copula_risk import capacity
from copula_risk.errors import InputError, json_pointer
from copula_risk.market.spec import Gaps
from copula_risk.methods.spec import ModelSpec
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.spec import SimulationSpec
from copula_risk.spec import ConfidenceLevels, HorizonDays, Integer, IsoDate, Name, Spec


def _kind_of_day(value: Any) -> str:
    return "count" if isinstance(value, int) else "date"


Day = Annotated[
    Annotated[IsoDate, Tag("date")] | Annotated[Integer, Field(ge=0, le=capacity.MAX_ROWS), Tag("count")],
    Discriminator(_kind_of_day),
]


class _Rolling(Spec):
    confidence: ConfidenceLevels = Field((0.99,), description="Each level is forecast and tested.")
    horizon_days: HorizonDays = Field(1, description="Forecasts are this far apart, so that none overlap.")
    simulation: SimulationSpec = Field(SimulationSpec(), description="Every forecast uses the same draws.")
    refit_every: Integer = Field(
        20,
        ge=1,
        le=capacity.MAX_ROWS,
        description="Days between fits. In between, volatility and correlation are filtered daily.",
    )
    start: Day | None = Field(
        None,
        description="The first day forecast; the first with a full window before it if absent. Without "
        "dates, the number of daily changes before that day.",
    )
    end: Day | None = Field(
        None, description="The last day forecast. Without dates, the number of daily changes before that day."
    )


class BacktestRequest(_Rolling):
    portfolio: Portfolio = Field(description="A `quantity` is held; a `weight` or `value` is rebalanced.")
    model: ModelSpec = Field(ModelSpec(), description="Its `window` moves; without one, the window expands.")

    @property
    def portfolios(self) -> Mapping[str, Portfolio]:
        return {"": self.portfolio}

    @property
    def models(self) -> Mapping[str, ModelSpec]:
        return {"": self.model}

    def with_gaps(self, gaps: Gaps | None) -> Self:
        return self.model_copy(update={"model": self.model.model_copy(update={"gaps": gaps})})

    def with_portfolios(self, portfolios: Mapping[str, Portfolio]) -> Self:
        return self.model_copy(update={"portfolio": portfolios[""]})

    def about(self, field: str, name: str) -> AbstractContextManager[None]:
        return nullcontext()


class ComparisonRequest(_Rolling):
    portfolios: dict[Name, Portfolio] = Field(
        min_length=1,
        max_length=capacity.MAX_BACKTEST_PORTFOLIOS,
        description="By name. They share each model's fits, which cover the series of them all.",
    )
    models: dict[Name, ModelSpec] = Field(
        min_length=1,
        max_length=capacity.MAX_BACKTEST_MODELS,
        description="By name. All of them forecast the same days.",
    )

    def with_gaps(self, gaps: Gaps | None) -> Self:
        models = {name: model.model_copy(update={"gaps": gaps}) for name, model in self.models.items()}
        return self.model_copy(update={"models": models})

    def with_portfolios(self, portfolios: Mapping[str, Portfolio]) -> Self:
        return self.model_copy(update={"portfolios": dict(portfolios)})

    @contextmanager
    def about(self, field: str, name: str) -> Iterator[None]:
        """Point any error about "the" `portfolio` or `model` at the one of that name."""
        try:
            yield
        except InputError as error:
            raise error.moved(json_pointer(field), json_pointer(f"{field}s", name)) from None


RollingRequest = BacktestRequest | ComparisonRequest
