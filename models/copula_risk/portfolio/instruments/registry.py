"""The types of position on offer."""

from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.bond import FixedCouponBond, ZeroCouponBond
from copula_risk.portfolio.instruments.cap import Cap, Floor
from copula_risk.portfolio.instruments.cash import Cash
from copula_risk.portfolio.instruments.cross_currency_swap import CrossCurrencySwap
from copula_risk.portfolio.instruments.floating_rate_note import FloatingRateNote
from copula_risk.portfolio.instruments.future import Future
from copula_risk.portfolio.instruments.fx_forward import FxForward
from copula_risk.portfolio.instruments.linear import LinearPosition
from copula_risk.portfolio.instruments.option import Option
from copula_risk.portfolio.instruments.savings_account import SavingsAccount
from copula_risk.portfolio.instruments.swap import ForwardRateAgreement, Swap
from copula_risk.portfolio.instruments.swaption import Swaption

INSTRUMENTS: dict[str, type[Position]] = {
    "linear": LinearPosition,
    "cash": Cash,
    "savings_account": SavingsAccount,
    "zero_coupon_bond": ZeroCouponBond,
    "fixed_coupon_bond": FixedCouponBond,
    "fra": ForwardRateAgreement,
    "swap": Swap,
    "cap": Cap,
    "floor": Floor,
    "swaption": Swaption,
    "option": Option,
    "future": Future,
    "floating_rate_note": FloatingRateNote,
    "fx_forward": FxForward,
    "cross_currency_swap": CrossCurrencySwap,
}
