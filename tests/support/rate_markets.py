"""A made-up market in dollars and euros, contracts on real conventions, and QuantLib's view of both."""

from functools import cache

import numpy as np
import QuantLib as ql  # noqa: N813

from copula_risk.market.curves.spec import CurveSpec
from copula_risk.market.history import History
from copula_risk.market.window import market_window
from tests.support.markets import TODAY, priced
from tests.support.quantlib import DAY_COUNTS, date_of

PILLAR_DAYS = {"2D": 2, "1M": 31, "3M": 92, "1Y": 365, "2Y": 730, "5Y": 1826, "10Y": 3652, "30Y": 11_000}
YEARS = np.array(list(PILLAR_DAYS.values())) / 365
ZERO_YIELDS = {
    "SOFR": np.array([5.31, 5.32, 5.28, 5.0, 4.5, 4.1, 4.0, 3.7]) / 100,
    "ESTR": np.array([3.9, 3.91, 3.85, 3.4, 2.9, 2.5, 2.5, 2.3]) / 100,
    "EURIBOR3M": np.array([3.95, 3.94, 3.93, 3.52, 3.05, 2.6, 2.62, 2.35]) / 100,
    "EURIBOR6M": np.array([4.0, 4.02, 3.99, 3.6, 3.15, 2.75, 2.7, 2.4]) / 100,
}
LEVELS = {"EURUSD": 1.09, "SPREAD": 0.012}
IN_DOLLARS = {"currency": "USD", "exchange_rates": [{"series": "EURUSD", "base": "EUR", "quote": "USD"}]}
NOTIONAL = 1e6
_INDICES = {"SOFR": ql.Sofr, "ESTR": ql.Estr, "EURIBOR3M": ql.Euribor3M, "EURIBOR6M": ql.Euribor6M}
_SOFR_DAYS = ql.UnitedStates(ql.UnitedStates.SOFR)
_CALENDARS = {
    "TARGET": ql.TARGET(),
    "UnitedStates/SOFR": _SOFR_DAYS,
    "TARGET+SOFR": ql.JointCalendar(ql.TARGET(), _SOFR_DAYS),
}
_ROLLS = {None: ql.Unadjusted, "following": ql.Following, "modified_following": ql.ModifiedFollowing}
_CURRENCIES = {"USD": ql.USDCurrency(), "EUR": ql.EURCurrency()}


@cache
def rate_history(rows=400):
    """Random walks that end on `TODAY`. The curves are given as discount factors."""
    walks = (
        np.random.default_rng(0).standard_normal((rows, 2 + len(ZERO_YIELDS), 1 + len(YEARS))).cumsum(axis=0)
    )
    walks -= walks[-1]
    series = {
        "EURUSD": LEVELS["EURUSD"] * np.exp(0.005 * walks[:, 0, 0]),
        "SPREAD": LEVELS["SPREAD"] + 2e-4 * walks[:, 1, 0],
    }
    curves = {}
    for own, (curve, today) in zip(walks[:, 2:].swapaxes(0, 1), ZERO_YIELDS.items(), strict=True):
        names = [f"{curve} {pillar}" for pillar in PILLAR_DAYS]
        yields = today + 4e-4 * own[:, :1] + 3e-5 * own[:, 1:]
        series |= zip(names, np.exp(-yields * YEARS).T, strict=True)
        curves[curve] = CurveSpec(quote="discount", pillars=dict(zip(names, YEARS.tolist(), strict=True)))
    dates = np.busday_offset(TODAY, np.arange(1 - rows, 1))
    return History.of(
        list(series), np.column_stack(list(series.values())), dates, kinds={"SPREAD": "rates"}, curves=curves
    )


@cache
def rate_window():
    return market_window(rate_history())


def in_dollars(*positions):
    return priced(rate_window(), *positions, **IN_DOLLARS)


@cache
def published(curve):
    """Made-up fixings for the business days of the last 15 months, up to yesterday."""
    calendar = _INDICES[curve]().fixingCalendar()
    days = calendar.businessDayList(date_of(TODAY) - 460, date_of(TODAY) - 1)
    return {
        day.ISO(): ZERO_YIELDS[curve][0].item() + 0.002 * np.sin(0.3 * n).item() for n, day in enumerate(days)
    }


class QuantLibRates:
    """QuantLib's own indices and instruments, on curves that can be relinked."""

    def __init__(self):
        ql.IndexManager.instance().clearHistories()
        self.curves = {name: ql.RelinkableYieldTermStructureHandle() for name in ZERO_YIELDS}
        self.indices = {name: index(self.curves[name]) for name, index in _INDICES.items()}
        self.spot, self.spread = ql.SimpleQuote(), ql.SimpleQuote()
        self._own_spreads = []
        for name, index in self.indices.items():
            index.addFixings([date_of(day) for day in published(name)], list(published(name).values()))
        self.move_to(TODAY)

    def move_to(self, day, moves=None):
        """`moves` has one entry for each factor of `rate_window`."""
        names = rate_window().names
        moves = np.zeros(len(names)) if moves is None else moves
        ql.Settings.instance().evaluationDate = self.today = date_of(day)
        self.spot.setValue(LEVELS["EURUSD"] * (1 + moves[names.index("EURUSD")]))
        self.widen(moves[names.index("SPREAD")])
        self.relink(moves, *ZERO_YIELDS)

    def relink(self, moves, *curves):
        for curve in curves:
            own = moves[[name.startswith(f"{curve}:") for name in rate_window().names]]
            self.link(curve, ZERO_YIELDS[curve] + np.cumsum(own * np.diff(YEARS, prepend=0)) / YEARS)

    def link(self, curve, zero_yields):
        dates = [self.today + days for days in (0, *PILLAR_DAYS.values())]
        discounts = [1.0, *np.exp(-zero_yields * YEARS).tolist()]
        self.curves[curve].linkTo(ql.DiscountCurve(dates, discounts, DAY_COUNTS["act/365"]))

    def widen(self, change, *, fixed_too=False):
        for quote, level, follows_series in self._own_spreads:
            quote.setValue(level + change * (follows_series or fixed_too))

    def publish_fixings(self, *curves):
        """Today's, as today's curves project them. Of every index, unless some are named."""
        for index in map(self.indices.get, curves or self.indices):
            if index.isValidFixingDate(self.today):
                index.addFixing(self.today, index.fixing(self.today, True), True)

    def contract(self, position):
        return getattr(self, f"_{position['type']}")(position)

    def dollars(self, currency):
        return self.spot.value() if currency == "EUR" else 1.0

    def _schedule(self, terms, frequency, start="start"):
        roll, calendar = _ROLLS[terms.get("roll")], _CALENDARS[terms["calendar"]]
        dates = date_of(terms.get(start, "2001-01-01")), date_of(terms["maturity"])
        rules = calendar, roll, roll, ql.DateGeneration.Backward, terms.get("end_of_month", False)
        return ql.Schedule(*dates, ql.Period(12 // frequency, ql.Months), *rules)

    def _discounting(self, terms):
        curve = self.curves[terms.get("discount_curve", terms["curve"])]
        follows_series = "spread_series" in terms
        if not follows_series and "spread" not in terms:
            return curve
        level = terms.get("spread", 0.0) + follows_series * LEVELS["SPREAD"]
        self._own_spreads.append((quote := ql.SimpleQuote(level), level, follows_series))
        return ql.YieldTermStructureHandle(ql.ZeroSpreadedTermStructure(curve, ql.QuoteHandle(quote)))

    def _plain_swap(self, terms):
        side = ql.Swap.Payer if terms["side"] == "payer" else ql.Swap.Receiver
        fixed = self._schedule(terms, terms["frequency"]), terms["fixed_rate"], DAY_COUNTS[terms["day_count"]]
        index, margin = self.indices[terms["curve"]], terms.get("margin", 0.0)
        if terms.get("floating") == "compounded":
            payment = terms.get("payment_days", 0), ql.Following, _CALENDARS[terms["calendar"]]
            lookback = (terms["fixing_days"], 0, True) if "fixing_days" in terms else ()
            averaging = False, ql.RateAveraging.Compound
            swap = ql.OvernightIndexedSwap(
                side, terms["notional"], *fixed, index, margin, *payment, *averaging, *lookback
            )
        else:
            floating = self._schedule(terms, terms["floating_frequency"]), index, margin, index.dayCounter()
            swap = ql.VanillaSwap(side, terms["notional"], *fixed, *floating)
        swap.setPricingEngine(ql.DiscountingSwapEngine(self._discounting(terms)))
        return swap

    def _swap(self, terms):
        swap, currency = self._plain_swap(terms), terms["currency"]
        legs = [(currency, -1 if swap.payer(number) else 1, swap.leg(number)) for number in range(2)]
        return Contract(self, swap, currency, legs)

    def _bond(self, terms, bond):
        bond.setPricingEngine(ql.DiscountingBondEngine(self._discounting(terms)))
        return Contract(self, bond, terms["currency"], [(terms["currency"], 1, bond.cashflows())])

    def _zero_coupon_bond(self, terms):
        calendar = _CALENDARS[terms["calendar"]]
        return self._bond(
            terms, ql.ZeroCouponBond(0, calendar, terms["notional"], date_of(terms["maturity"]))
        )

    def _fixed_coupon_bond(self, terms):
        schedule, day_count = self._schedule(terms, terms["frequency"]), DAY_COUNTS[terms["day_count"]]
        return self._bond(
            terms, ql.FixedRateBond(0, terms["notional"], schedule, [terms["coupon"]], day_count)
        )

    def _floating_rate_note(self, terms):
        schedule, index = self._schedule(terms, terms["frequency"]), self.indices[terms["curve"]]
        if terms.get("floating") != "compounded":
            bond = ql.FloatingRateBond(
                0, terms["notional"], schedule, index, index.dayCounter(), spreads=[terms["margin"]]
            )
            return self._bond(terms, bond)
        lookback = {"lookbackDays": terms["fixing_days"], "applyObservationShift": True}
        leg = ql.OvernightLeg([terms["notional"]], schedule, index, spreads=[terms["margin"]], **lookback)
        return self._bond(terms, ql.Bond(0, schedule.calendar(), schedule[0], leg))

    def _option_engine(self, terms, normal, black):
        volatility = ql.QuoteHandle(ql.SimpleQuote(terms["volatility"]["value"]))
        return (normal if terms["volatility"]["model"] == "normal" else black)(
            self._discounting(terms), volatility
        )

    def _cap(self, terms, kind=ql.Cap, right=1):
        leg = ql.IborLeg(
            [terms["notional"]], self._schedule(terms, terms["frequency"]), self.indices[terms["curve"]]
        )
        cap = kind(leg, [terms["strike"]])
        cap.setPricingEngine(self._option_engine(terms, ql.BachelierCapFloorEngine, ql.BlackCapFloorEngine))

        def payoff(flow):
            coupon = ql.as_coupon(flow)
            return (
                coupon.nominal() * coupon.accrualPeriod() * max(right * (coupon.rate() - terms["strike"]), 0)
            )

        return Contract(self, cap, terms["currency"], [(terms["currency"], 1, leg)], payoff)

    def _floor(self, terms):
        return self._cap(terms, ql.Floor, -1)

    def underlying(self, swaption):
        start = _CALENDARS[swaption["calendar"]].advance(
            date_of(swaption["expiry"]), swaption["fixing_days"], ql.Days
        )
        return swaption | {"type": "swap", "start": start.ISO(), "fixed_rate": swaption["strike"]}

    def _swaption(self, terms):
        swaption = ql.Swaption(
            self._plain_swap(self.underlying(terms)), ql.EuropeanExercise(date_of(terms["expiry"]))
        )
        swaption.setPricingEngine(
            self._option_engine(terms, ql.BachelierSwaptionEngine, ql.BlackSwaptionEngine)
        )
        return Contract(self, swaption, terms["currency"], [])

    def _fx_forward(self, terms):
        """It must buy euros for dollars."""
        euros, dollars = terms["buy"]["amount"], terms["sell"]["amount"]
        calendar = _CALENDARS[terms["calendar"]]
        day = calendar.adjust(date_of(terms["maturity"]))
        forward = ql.FxForward(
            euros, _CURRENCIES["EUR"], dollars, _CURRENCIES["USD"], day, False, 0, calendar
        )
        curves = (self.curves[terms[side]["curve"]] for side in ("buy", "sell"))
        forward.setPricingEngine(ql.DiscountingFxForwardEngine(*curves, ql.QuoteHandle(self.spot)))
        legs = [("EUR", 1, [ql.SimpleCashFlow(euros, day)]), ("USD", -1, [ql.SimpleCashFlow(dollars, day)])]
        return Contract(self, forward, "EUR", legs)

    def _cross_currency_swap(self, terms):
        """It must receive floating euros for dollars."""
        euros, dollars = terms["receive"], terms["pay"]
        schedule, lag = self._schedule(terms, dollars["frequency"]), terms.get("payment_days", 0)
        paid = dollars["notional"], _CURRENCIES["USD"], schedule
        received = euros["notional"], _CURRENCIES["EUR"], self._schedule(terms, euros["frequency"])
        received += self.indices[euros["curve"]], euros["margin"]
        if "fixed_rate" in dollars:
            payment = ql.Following, lag, schedule.calendar()
            fixed = dollars["fixed_rate"], DAY_COUNTS[dollars["day_count"]]
            swap = ql.ConstNotionalCrossCurrencyFixedVsFloatingSwap(
                ql.Swap.Payer, *paid, *fixed, *payment, *received, *payment
            )
        else:
            floating = self.indices[dollars["curve"]], 0.0, 1.0
            swap = ql.ConstNotionalCrossCurrencyBasisSwap(*paid, *floating, *received, 1.0, lag, lag)
        markets = _CURRENCIES["USD"], self._discounting(dollars), _CURRENCIES["EUR"], self._discounting(euros)
        swap.setPricingEngine(
            ql.DiscountingConstNotionalCrossCurrencySwapEngine(*markets, ql.QuoteHandle(self.spot))
        )
        return Contract(self, swap, "USD", [("USD", -1, swap.leg(0)), ("EUR", 1, swap.leg(1))])


class Contract:
    def __init__(self, market, instrument, currency, legs, amount=lambda flow: flow.amount()):
        self.market, self.instrument, self.currency, self.legs, self.amount = (
            market,
            instrument,
            currency,
            legs,
            amount,
        )

    def value(self):
        """In dollars, without what is paid today."""
        return self.instrument.NPV() * self.market.dollars(self.currency)

    def paid_today(self):
        return [
            (currency, sign * self.amount(flow))
            for currency, sign, leg in self.legs
            for flow in leg
            if flow.date() == self.market.today
        ]


def _contracts():
    euro = {"currency": "EUR", "notional": NOTIONAL, "calendar": "TARGET", "roll": "modified_following"}
    dollar = euro | {"currency": "USD", "calendar": "UnitedStates/SOFR", "curve": "SOFR"}
    euribor = euro | {"curve": "EURIBOR6M", "discount_curve": "ESTR", "fixing_days": 2}
    legs = {"frequency": 1, "day_count": "30/360", "floating_frequency": 2, "floating_day_count": "act/360"}
    swap = (
        euribor
        | legs
        | {"type": "swap", "side": "payer", "fixed_rate": 0.028, "fixings": published("EURIBOR6M")}
    )
    overnight = {"floating": "compounded", "day_count": "act/360", "fixings": published("SOFR")}
    ois = (
        dollar
        | overnight
        | {"type": "swap", "side": "receiver", "fixed_rate": 0.045, "frequency": 1, "payment_days": 2}
    )
    bond = dollar | {
        "type": "fixed_coupon_bond",
        "coupon": 0.05,
        "frequency": 2,
        "day_count": "30/360",
        "roll": None,
    }
    note = {"type": "floating_rate_note", "frequency": 4, "margin": 0.009, "day_count": "act/360"}
    three_months = euribor | {"curve": "EURIBOR3M", "day_count": "act/360", "fixings": published("EURIBOR3M")}
    normal, black = {"model": "normal", "value": 0.009}, {"model": "black", "value": 0.3}
    cap = three_months | {"type": "cap", "frequency": 4, "strike": 0.035, "volatility": normal}
    swaption = euribor | legs | {"type": "swaption", "side": "payer", "strike": 0.027, "volatility": normal}
    both = {"calendar": "TARGET+SOFR", "roll": "modified_following"}
    forward = both | {
        "type": "fx_forward",
        "buy": {"currency": "EUR", "amount": NOTIONAL, "curve": "ESTR"},
        "sell": {"currency": "USD", "amount": 1.1e6, "curve": "SOFR"},
    }
    dollars = {"currency": "USD", "notional": 1.1e6, "curve": "SOFR", "frequency": 4}
    euros = dollars | {"currency": "EUR", "notional": NOTIONAL, "margin": -0.0015}
    basis = both | {
        "type": "cross_currency_swap",
        "payment_days": 2,
        "receive": euros | overnight | {"curve": "ESTR", "fixings": published("ESTR")},
        "pay": dollars | overnight,
    }
    fixed_for_floating = (
        euro
        | {"type": "cross_currency_swap", "currency": None, "notional": None}
        | {
            "receive": euros | {name: three_months[name] for name in three_months.keys() - euro.keys()},
            "pay": dollars | {"fixed_rate": 0.04, "frequency": 2, "day_count": "30/360"},
        }
    )

    def dated(terms, start, maturity, **changes):
        fields = (
            terms
            | {"expiry" if terms["type"] == "swaption" else "start": start, "maturity": maturity}
            | changes
        )
        return {name: value for name, value in fields.items() if value is not None}

    # Today is Friday 15 March 2024. Those named "soon" fix or pay within nine business days.
    return {
        "spot swap": dated(swap, "2024-03-19", "2034-03-19"),
        "seasoned swap": dated(swap, "2021-12-25", "2051-12-25", side="receiver", margin=0.001),
        "month-end swap": dated(swap, "2023-02-28", "2030-02-28", end_of_month=True),
        "swap, soon": dated(swap, "2022-03-22", "2029-03-22"),
        "one-curve swap, soon": dated(swap, "2022-03-21", "2029-03-21", discount_curve=None),
        "spot overnight swap": dated(ois, "2024-03-19", "2025-03-19"),
        "overnight swap from today": dated(ois, "2024-03-15", "2029-03-15", payment_days=None),
        "seasoned overnight swap": dated(ois, "2022-07-04", "2042-07-04", margin=0.001),
        "overnight swap, unpaid": dated(ois, "2022-03-14", "2027-03-14"),
        "overnight swap, soon": dated(ois, "2023-03-21", "2024-03-21"),
        "overnight swap, lookback": dated(ois, "2023-03-25", "2028-03-25", fixing_days=5),
        "bill": dated(dollar | {"type": "zero_coupon_bond"}, None, "2024-07-04", roll=None, spread=0.003),
        "treasury": dated(bond, None, "2033-11-15", day_count="act/act"),
        "corporate bond": dated(bond, "2021-08-31", "2031-08-31", spread=0.015),
        "bond on a series, soon": dated(bond, None, "2044-03-23", spread=0.002, spread_series="SPREAD"),
        "note": dated(three_months | note, "2023-05-01", "2028-05-01", spread=0.011),
        "note, soon": dated(three_months | note, "2022-06-22", "2027-06-22", spread_series="SPREAD"),
        "overnight note": dated(
            dollar | overnight | note, "2023-01-20", "2027-01-20", fixing_days=2, spread=0.01
        ),
        "cap": dated(cap, "2024-06-19", "2034-06-19"),
        "cap, soon": dated(cap, "2023-03-22", "2027-03-22"),
        "floor, soon": dated(cap, "2023-03-21", "2026-03-21", type="floor", strike=0.045, volatility=black),
        "swaption": dated(swaption, "2026-06-15", "2036-06-17"),
        "receiver swaption": dated(swaption, "2025-03-17", "2030-03-19", side="receiver", volatility=black),
        "forward": dated(forward, None, "2025-07-04"),
        "forward, soon": dated(forward, None, "2024-03-20"),
        "delivered forward, soon": dated(forward, None, "2024-03-20", settlement="physical"),
        "basis swap": dated(basis, "2023-02-06", "2033-02-06"),
        "basis swap, starts soon": dated(basis, "2024-03-19", "2029-03-19"),
        "basis swap, ends soon": dated(basis, "2022-03-21", "2024-03-21"),
        "fixed for floating, soon": dated(fixed_for_floating, "2022-03-22", "2032-03-22"),
    }


CONTRACTS = _contracts()


def business_days_ahead(count):
    return np.busday_offset(TODAY, np.arange(1, count + 1)).tolist()
