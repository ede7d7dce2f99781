"""A portfolio as claims in one currency each, and the batches that those are priced in."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from copula_risk.errors import InputError
from copula_risk.market.snapshot import MarketSnapshot
from copula_risk.portfolio.batch import Batch, Tally, label, leg_field
from copula_risk.portfolio.denomination import check_asset_currencies, conversion_of, places_by_currency
from copula_risk.portfolio.instruments.base import MultiCurrencyPosition, Position
from copula_risk.portfolio.spec import Portfolio

_POSITIONS = "/portfolio/positions/"


@dataclass(frozen=True, eq=False)
class Legs:
    stated: Portfolio
    split: Portfolio  # with legs in place of the positions that have some
    origins: list[tuple[int, str | None]] | None = None  # of each: its place as stated, and the leg's field

    @classmethod
    def of(cls, portfolio: Portfolio) -> "Legs":
        if not any(issubclass(kind, MultiCurrencyPosition) for kind in set(map(type, portfolio.positions))):
            return cls(portfolio, portfolio)
        origins: list[tuple[int, str | None]] = []
        claims: list[Position] = []
        for place, position in enumerate(portfolio.positions):
            own = position.currency_legs()
            origins += [(place, field) for field in own] if own else [(place, None)]
            claims += own.values() if own else [position]
        return cls(portfolio, portfolio.with_positions(claims), origins)

    def batches(self, snapshot: MarketSnapshot, tally: Tally) -> list[list[Batch[Position]]]:
        """By currency."""
        split, by_currency = self.split, []
        units = split.value or 1.0, split.currency, split.exchange_rates
        with self.errors_as_stated():
            check_asset_currencies(split)
            for currency, alike in places_by_currency(split).items():
                market = snapshot, currency, conversion_of(split, currency, alike[0][0], snapshot)
                by_currency.append(
                    [
                        Batch(claims, np.array(places), *units, *market, tally, leg)
                        for numbers in alike
                        for leg, (claims, places) in self._by_leg(numbers).items()
                    ]
                )
        return by_currency

    @contextmanager
    def errors_as_stated(self) -> Iterator[None]:
        """Point an error about `split` at what the caller wrote."""
        try:
            yield
        except InputError as error:
            if self.origins is None or not error.pointer.startswith(_POSITIONS):
                raise
            text, _, field = error.pointer.removeprefix(_POSITIONS).partition("/")
            place, leg = self.origins[number := int(text)]
            position = self.stated.positions[place]
            message = error.message.replace(
                label(self.split.positions[number], number), label(position, place), 1
            )
            pointer = f"{_POSITIONS}{place}/{leg_field(position, leg, field)}"
            raise InputError(error.code, message, pointer) from None

    def _by_leg(self, numbers: list[int]) -> dict[str | None, tuple[list[Position], list[int]]]:
        if self.origins is None:
            return {None: ([self.split.positions[number] for number in numbers], numbers)}
        by_leg: dict[str | None, tuple[list[Position], list[int]]] = {}
        for number in numbers:
            place, leg = self.origins[number]
            claims, places = by_leg.setdefault(leg, ([], []))
            claims.append(self.split.positions[number])
            places.append(place)
        return by_leg
