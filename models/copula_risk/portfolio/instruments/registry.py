"""The types of position on offer."""

from copula_risk.portfolio.instruments.base import Position
from copula_risk.portfolio.instruments.cash import Cash
from copula_risk.portfolio.instruments.linear import LinearPosition

INSTRUMENTS: dict[str, type[Position]] = {
    "linear": LinearPosition,
    "cash": Cash,
}
