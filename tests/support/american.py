"""American options in a market of one asset, by us and by QuantLib."""

import datetime
from typing import NamedTuple

import numpy as np
import QuantLib as ql  # noqa: N813

from copula_risk.market.history import History
from copula_risk.market.window import market_window
from copula_risk.portfolio.pricing import price
from copula_risk.portfolio.spec import Portfolio
from copula_risk.simulation.scenarios import Scenarios

TODAY = datetime.date(2024, 3, 15)
SPOT = 100.0
_WALK = np.exp(0.01 * np.sin(np.arange(120.0, -1, -1)))[:, None]
SNAPSHOT = market_window(
    History.of(["STOCK", "VIX"], _WALK * [SPOT, 20.0], np.datetime64(TODAY) + np.arange(-120, 1))
).snapshot


class American(NamedTuple):
    right: str
    strike: float
    days: int
    volatility: float
    rate: float
    dividend_yield: float = 0.0

    def position(self, **changes):
        return {
            "type": "option",
            "exercise": "american",
            "asset": "STOCK",
            "right": self.right,
            "strike": self.strike,
            "expiry": TODAY + datetime.timedelta(self.days),
            "quantity": 1,
            "volatility": {"model": "black", "value": self.volatility, "moves_with": "VIX"},
            "rate": self.rate,
            "dividend_yield": self.dividend_yield,
        } | changes

    def portfolio(self, **changes):
        return Portfolio.model_validate({"positions": [self.position(**changes)]})

    def ours(self, days=0, move=0.0, volatility_move=0.0):
        """The value some calendar days later, once the price and the volatility have made these returns."""
        priced = price(self.portfolio(), SNAPSHOT)
        scenario = Scenarios(SNAPSHOT.names, np.array([[move], [volatility_move]]), days, "given")
        return priced.value + float(priced.pnl(scenario)[0])

    def later(self, days, volatility_move):
        return self._replace(days=self.days - days, volatility=self.volatility * (1 + volatility_move))

    def by_tree(self, spot=SPOT, steps=2001):
        """Leisen and Reimer's binomial tree."""
        return self._value(lambda process: ql.BinomialVanillaEngine(process, "lr", steps), spot)

    def by_integral(self, spot=SPOT):
        """Andersen, Lake and Offengenden's method, which is smooth enough to differentiate."""
        scheme = ql.QdFpAmericanEngine.highPrecisionScheme()
        return self._value(lambda process: ql.QdFpAmericanEngine(process, scheme), spot)

    def _value(self, engine, spot):
        today, year = ql.DateParser.parseISO(TODAY.isoformat()), ql.Actual365Fixed()
        ql.Settings.instance().evaluationDate = today
        curves = (
            ql.YieldTermStructureHandle(ql.FlatForward(today, rate, year))
            for rate in (self.dividend_yield, self.rate)
        )
        surface = ql.BlackVolTermStructureHandle(
            ql.BlackConstantVol(today, ql.NullCalendar(), self.volatility, year)
        )
        process = ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(spot)), *curves, surface)
        payoff = ql.PlainVanillaPayoff(getattr(ql.Option, self.right.title()), self.strike)
        option = ql.VanillaOption(payoff, ql.AmericanExercise(today, today + self.days))
        option.setPricingEngine(engine(process))
        return option.NPV()


def allowed_error(value, spot=SPOT):
    return max(0.005 * value, 1e-4 * spot)


def random_americans(count, seed=0):
    """From two weeks to five years, with volatilities of 5% to 100% and rates and yields of -2% to 10%."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        days, volatility = (
            int(np.exp(random.uniform(np.log(14), np.log(1826)))),
            np.exp(random.uniform(np.log(0.05), 0)),
        )
        strike = SPOT * np.exp(np.clip(random.uniform(-2, 2) * volatility * np.sqrt(days / 365), -1.5, 1.5))
        rates = random.uniform(-0.02, 0.1, 2) * [1, random.integers(2)]
        yield American(
            str(random.choice(["call", "put"])), float(strike), days, float(volatility), *rates.tolist()
        )
