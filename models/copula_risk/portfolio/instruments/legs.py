"""A leg of floating interest, fixed in advance or compounded overnight, as flows for a pricer."""

from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from copula_risk.arrays import BoolArray, FloatArray
from copula_risk.portfolio.batch import Batch
from copula_risk.portfolio.conventions.dates import day_at, years_to
from copula_risk.portfolio.conventions.schedule import Periods, Terms, accrued_fractions, periods_of
from copula_risk.portfolio.instruments.dated import today_at, values_of
from copula_risk.portfolio.instruments.fixings import (
    FloatingPosition,
    compounded_so_far,
    fixed_interest,
    refuse_unused_fixing,
    report_reading,
)
from copula_risk.portfolio.instruments.rates import Rate, checked_rates
from copula_risk.portfolio.pricers.cash_flows import Flows
from copula_risk.portfolio.pricers.coupons import NO_COUPONS, Coupons
from copula_risk.portfolio.pricers.curve import Curves
from copula_risk.portfolio.pricers.netting import Payments

Floating = Annotated[
    Literal["advance", "compounded"],
    Field(description="`advance` fixes as a period begins; `compounded` is for SOFR, €STR and SONIA."),
]
Margin = Annotated[Rate | None, Field(description="Paid on top of the floating rate, as a decimal.")]


class FloatingLegPosition(FloatingPosition):
    floating: Floating = "advance"
    margin: Margin = None

    @property
    def is_compounded(self) -> bool:
        return self.floating == "compounded"


class FloatingLeg(NamedTuple):
    terms: list[tuple[float, str]]  # each position's frequency and day count
    periods: Periods
    flows: Flows  # its payments are those periods', one for one
    margins: FloatArray  # of each position
    in_advance: FloatArray  # of each period, on a notional of 1: the interest that has fixed in advance


def floating_leg(
    batch: Batch[FloatingLegPosition], curves: Curves, terms: Terms, notionals: FloatArray, *, nets: bool
) -> FloatingLeg:
    """With `nets`, a period on its own discount curve is held as two payments of its notional."""
    floating_terms = values_of(batch, "floating_terms")
    periods = periods_of(batch, terms, *zip(*floating_terms, strict=True))
    owners, in_advance = periods.owners, np.zeros(len(periods.owners))
    kinds, begun = values_of(batch, "floating"), (periods.fixings <= 0).nonzero()[0]
    refuse_unused_fixing(batch, owners[begun])
    compounded = np.zeros(len(owners), bool)
    if "compounded" in kinds:
        compounded = (np.array(kinds) == "compounded")[owners]
    fixed = begun[~compounded[begun]]
    in_advance[fixed] = fixed_interest(batch, curves.projection, periods.chosen(fixed))
    margins, floating = checked_rates(batch, curves.projection, "margin"), notionals[owners]
    amounts = floating * (in_advance + margins[owners] * periods.accruals if margins.any() else in_advance)
    floating[fixed] = 0.0

    projected = compounded | (not (nets and curves.are_one))
    if terms.conventions:
        projected |= (periods.fixings != periods.starts) | (periods.payments != periods.ends)
    projected[fixed] = False
    coupons = NO_COUPONS
    if projected.any():
        own, overnight = periods.chosen(projected), compounded[projected]
        observed = _observed(batch, terms, own, overnight)
        weights = (own.ends - own.starts) / (observed.ends - observed.starts)
        growths, starts = np.ones(len(weights)), observed.starts.copy()
        if (running := overnight & (starts <= 0)).any():
            known = compounded_so_far(batch, curves.projection, observed.chosen(running))
            growths[running], starts[running] = known.growths, known.known_until
            report_reading(batch, own.owners[running], known.first_read)
        sizes = floating[projected] * weights
        coupons = Coupons(
            own.owners, sizes * growths, own.fixings, starts, observed.ends, own.payments, overnight
        )
        amounts[projected] -= sizes
        floating[projected] = 0.0
    payments = Payments(owners, periods.starts, periods.payments, amounts, floating)
    return FloatingLeg(floating_terms, periods, Flows(payments, coupons), margins, in_advance)


def accrued_interest(
    batch: Batch[FloatingLegPosition], curves: Curves, terms: Terms, leg: FloatingLeg
) -> FloatArray:
    """Of each position up to today, on a notional of 1."""
    begun = leg.periods.starts < 0
    periods, positions = leg.periods.chosen(begun), batch.positions
    fractions = accrued_fractions(batch, terms, periods, [day_count for _, day_count in leg.terms])
    fixed_rates = leg.in_advance[begun] / np.where(periods.accruals > 0, periods.accruals, 1.0)
    interest = (fixed_rates + leg.margins[periods.owners]) * fractions
    overnight = np.array([each.is_compounded for each in positions])[periods.owners]
    so_far = periods._replace(ends=np.minimum(periods.ends, 0.0), accruals=fractions).chosen(overnight)
    observed = _observed(batch, terms, so_far, overnight[overnight])
    growths = compounded_so_far(batch, curves.projection, observed).growths
    interest[overnight] += (growths - 1) * (so_far.ends - so_far.starts) / (observed.ends - observed.starts)
    return np.asarray(np.bincount(periods.owners, interest, len(positions)), np.float64)


def _observed(
    batch: Batch[FloatingPosition], terms: Terms, periods: Periods, overnight: BoolArray
) -> Periods:
    """An overnight rate is observed `fixing_days` earlier: a lookback with an observation shift."""
    starts, ends = periods.starts.copy(), periods.ends.copy()
    for conventions, members in terms.conventions.items():
        if conventions.fixing_days:
            today, shifted = today_at(batch), overnight & members[periods.owners]
            last = years_to(today, conventions.fixing_days_of(day_at(today, ends[shifted])))
            has_nights = last > periods.fixings[shifted]  # unlike an unadjusted stub within one weekend
            shifted[shifted] = has_nights
            starts[shifted], ends[shifted] = periods.fixings[shifted], last[has_nights]
    return periods._replace(starts=starts, ends=ends)


def repayments(times: FloatArray, amounts: FloatArray) -> Payments:
    """One payment for each position, unless its time has passed."""
    live = np.flatnonzero(times > 0)
    return Payments.known(live, times[live], amounts[live])
