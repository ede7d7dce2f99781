"""Positions priced by QuantLib, under our conventions: no holidays, no settlement lag, one curve."""

import datetime

import numpy as np
import QuantLib as ql  # noqa: N813

DAY_COUNTS = {
    "act/365": ql.Actual365Fixed(),
    "act/360": ql.Actual360(),
    "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
    "act/act": ql.ActualActual(ql.ActualActual.ISMA),
}
_TIME = DAY_COUNTS["act/365"]


def date_of(day):
    return ql.DateParser.parseISO(day.isoformat() if isinstance(day, datetime.date) else day)


class QuantLibMarket:
    """`knots` are today and the pillars, in years that are whole numbers of days."""

    def __init__(self, today, knots, forwards, prices=None):
        self.today, self.knots, self.prices = date_of(today), np.asarray(knots), prices
        self._pillar_dates = [self.today + round(365 * knot) for knot in knots]
        ql.Settings.instance().evaluationDate = self.today
        ql.IndexManager.instance().clearHistories()
        self.curve = ql.RelinkableYieldTermStructureHandle()
        self.move_to(forwards)

    def move_to(self, forwards):
        discounts = np.exp(-np.cumsum(np.diff(self.knots) * forwards))
        curve = ql.DiscountCurve(self._pillar_dates, [1.0, *discounts.tolist()], _TIME)
        curve.enableExtrapolation()
        self.curve.linkTo(curve)

    def value(self, position):
        return self.instrument(position).NPV()

    def instrument(self, position):
        instrument, engine = getattr(self, f"_{position['type']}")(position)
        instrument.setPricingEngine(engine)
        return instrument

    def _schedule(self, start, maturity, frequency):
        rules = ql.NullCalendar(), ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False
        return ql.Schedule(date_of(start), date_of(maturity), ql.Period(12 // frequency, ql.Months), *rules)

    def _index(self, position, frequency, day_count):
        rules = ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, DAY_COUNTS[day_count]
        index = ql.IborIndex("floating", ql.Period(12 // frequency, ql.Months), 0, *rules, self.curve)
        for day, rate in position.get("fixings", {}).items():
            index.addFixing(date_of(day), rate, True)
        return index

    def _zero_coupon_bond(self, position):
        bond = ql.ZeroCouponBond(0, ql.NullCalendar(), position["notional"], date_of(position["maturity"]))
        return bond, ql.DiscountingBondEngine(self.curve)

    def _fixed_coupon_bond(self, position):
        schedule = self._schedule(
            position.get("start", "2000-01-01"), position["maturity"], position["frequency"]
        )
        day_count = DAY_COUNTS[position.get("day_count", "act/act")]
        bond = ql.FixedRateBond(0, position["notional"], schedule, [position["coupon"]], day_count)
        return bond, ql.DiscountingBondEngine(self.curve)

    def _swap(self, position):
        frequency, day_count = position.get("frequency", 4), position.get("day_count", "act/365")
        floating_frequency = position.get("floating_frequency", frequency)
        floating_day_count = position.get("floating_day_count", day_count)
        swap = ql.VanillaSwap(
            ql.Swap.Payer if position["side"] == "payer" else ql.Swap.Receiver,
            position["notional"],
            self._schedule(position["start"], position["maturity"], frequency),
            position["fixed_rate"],
            DAY_COUNTS[day_count],
            self._schedule(position["start"], position["maturity"], floating_frequency),
            self._index(position, floating_frequency, floating_day_count),
            0.0,
            DAY_COUNTS[floating_day_count],
        )
        return swap, ql.DiscountingSwapEngine(self.curve)

    def _fra(self, position):
        return self._swap(position | {"frequency": 1})

    def _cap(self, position, kind=ql.Cap):
        frequency, day_count = position.get("frequency", 4), position.get("day_count", "act/365")
        schedule = self._schedule(position["start"], position["maturity"], frequency)
        leg = ql.IborLeg([position["notional"]], schedule, self._index(position, frequency, day_count))
        engines = ql.BachelierCapFloorEngine, ql.BlackCapFloorEngine
        return kind(leg, [position["strike"]]), self._engine(position["volatility"], *engines)

    def _floor(self, position):
        return self._cap(position, ql.Floor)

    def _swaption(self, position):
        swap, _ = self._swap(position | {"start": position["expiry"], "fixed_rate": position["strike"]})
        engines = ql.BachelierSwaptionEngine, ql.BlackSwaptionEngine
        swaption = ql.Swaption(swap, ql.EuropeanExercise(date_of(position["expiry"])))
        return swaption, self._engine(position["volatility"], *engines)

    def _engine(self, volatility, normal, black):
        quote = ql.QuoteHandle(ql.SimpleQuote(volatility["value"]))
        if volatility["model"] == "normal":
            return normal(self.curve, quote)
        return black(self.curve, quote, _TIME, volatility.get("shift", 0.0))

    def _option(self, position):
        """On one unit."""

        def flat(rate):
            return ql.YieldTermStructureHandle(ql.FlatForward(self.today, rate, _TIME))

        spot = ql.QuoteHandle(ql.SimpleQuote(self.prices[position["asset"]]))
        rates = self.curve if "curve" in position else flat(position["rate"])
        surface = ql.BlackConstantVol(self.today, ql.NullCalendar(), position["volatility"]["value"], _TIME)
        volatility, underlying = ql.BlackVolTermStructureHandle(surface), position.get("underlying")
        if underlying == "future":
            process = ql.BlackProcess(spot, rates, volatility)
        elif underlying == "currency":
            process = ql.GarmanKohlagenProcess(spot, flat(position["foreign_rate"]), rates, volatility)
        else:
            process = ql.BlackScholesMertonProcess(
                spot, flat(position.get("dividend_yield", 0.0)), rates, volatility
            )
        payoff = ql.PlainVanillaPayoff(getattr(ql.Option, position["right"].title()), position["strike"])
        option = ql.VanillaOption(payoff, ql.EuropeanExercise(date_of(position["expiry"])))
        return option, ql.AnalyticEuropeanEngine(process)
