"""The portfolio that a caller's arguments state, or the plainest one if they state none."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from pydantic_core import from_json

from copula_risk import capacity
from copula_risk.errors import InputError, Notice, listed
from copula_risk.files.positions.reading import PortfolioReading, PositionOptions, read_portfolio
from copula_risk.files.tabular.account import is_json_object
from copula_risk.library.arguments import Source, source_file, validated
from copula_risk.market.alignment import has_stopped
from copula_risk.market.history import History
from copula_risk.portfolio.spec import Portfolio

Sizes: TypeAlias = Mapping[str, float] | pd.Series | Sequence[float] | np.ndarray
PortfolioArgument: TypeAlias = Mapping[str, Any] | Source
_NONE_GIVEN = "No positions were given, so the portfolio is"


def portfolio_of(
    history: History,
    assets: Sequence[str],
    sizes: Mapping[str, Sizes | None],
    portfolio: PortfolioArgument | PortfolioReading | None,
    value: float | None,
) -> tuple[Portfolio, tuple[Notice, ...]]:
    """`sizes` are by `quantity`, `value` and `weight`. An array of them follows the order of `assets`."""
    positions = [
        {"asset": str(asset), size: amount}
        for size, amounts in sizes.items()
        if amounts is not None
        for asset, amount in _by_asset(amounts, assets, size).items()
    ]
    has_sizes = any(amounts is not None for amounts in sizes.values())
    if portfolio is not None and has_sizes:
        raise InputError(
            "conflicting_positions", "Give positions either one by one or as a portfolio, not both."
        )
    fields: dict[str, Any] = {"positions": positions}
    warnings: tuple[Notice, ...] = ()
    if portfolio is not None:
        fields, warnings = _stated(portfolio, history)
    elif not has_sizes:
        fields["positions"], warnings = _assumed(history, assets, value)
    held = validated(Portfolio, fields | ({} if value is None else {"value": value}))
    weighted = [getattr(position, "weight", None) is not None for position in held.positions]
    if held.value is None and any(weighted) and not all(weighted):
        message = "Weights beside amounts need a 'portfolio_value', of which they are fractions."
        raise InputError("value_required", message, "/portfolio/value")
    if value is not None and not any(weighted) and (has_sizes or portfolio is not None):
        warnings += (
            Notice(
                "value_unused",
                "'portfolio_value' only sizes weights, and no position has one.",
                severity="info",
            ),
        )
    return held, warnings


def read_positions(
    source: Source, history: History | None, **options: Any
) -> Mapping[str, Any] | PortfolioReading:
    """A table of positions, or a portfolio or a whole request in JSON."""
    file = source_file(source)
    if isinstance(file.content, bytes) and is_json_object(file.content):
        try:
            document: dict[str, Any] = from_json(file.content.decode(json.detect_encoding(file.content)))
        except ValueError as error:
            raise InputError("invalid_json", f"{file.name} is not JSON: {error}.") from None
        return inner if isinstance(inner := document.get("portfolio"), dict) else document
    return read_portfolio(file, validated(PositionOptions, options), history)


def _by_asset(sizes: Sizes, assets: Sequence[str], size: str) -> Mapping[Any, Any]:
    if isinstance(sizes, Mapping | pd.Series):
        return sizes
    if np.shape(sizes) != (len(assets),):
        message = (
            f"An array needs a {size} for each of the {len(assets):,} series, {listed(assets)}, but its "
            f"shape is {np.shape(sizes)}. To hold only some, give them by name."
        )
        raise InputError("length_mismatch", message, "/portfolio/positions")
    return dict(zip(assets, sizes, strict=True))


def _stated(
    portfolio: PortfolioArgument | PortfolioReading, history: History
) -> tuple[dict[str, Any], tuple[Notice, ...]]:
    if isinstance(portfolio, Mapping):
        if "positions" not in portfolio:
            message = (
                "A portfolio has 'positions'. For sizes by asset, use 'weights', 'values' or 'quantities'."
            )
            raise InputError("invalid_request", message, "/portfolio")
        return dict(portfolio), ()
    if not isinstance(portfolio, PortfolioReading):
        return _stated(read_positions(portfolio, history), history)
    about = [replace(each, message=f"Positions: {each.message}") for each in portfolio.warnings]
    return dict(portfolio.portfolio), tuple(about)


def assumed_assets(history: History, assets: Sequence[str]) -> tuple[list[str], list[str]]:
    """Of the prices and returns: those that can be held, and those that have stopped or have only begun."""
    left_alone = {name for curve in history.curves.values() for name in curve.pillars}
    left_alone |= set(history.names).difference(assets)
    held: list[str] = []
    left_out: list[str] = []
    for column, (name, kind) in enumerate(zip(history.names, history.kinds, strict=True)):
        if kind != "rates" and name not in left_alone:
            short = (
                np.isfinite(history.values[:, column]).sum() <= capacity.MIN_OBSERVATIONS < history.rows - 1
            )
            (left_out if short or has_stopped(history, column) else held).append(name)
    return (held, left_out) if held else (left_out, [])  # the fit will say what is wrong


def _assumed(
    history: History, assets: Sequence[str], value: float | None
) -> tuple[list[dict[str, Any]], tuple[Notice, ...]]:
    """Equal weights on the prices and returns; failing those, a ladder of bonds on each curve."""
    pillars = {name for curve in history.curves.values() for name in curve.pillars}
    held, left_out = assumed_assets(history, assets)
    if held:
        message = f"{_NONE_GIVEN} {'equal weights of ' * (len(held) > 1)}{listed(held)}."
        if left_out:
            message += f" Left out for having stopped or having too few values: {listed(left_out)}."
        return [{"asset": name, "weight": 1 / len(held)} for name in held], (
            Notice("positions_assumed", message, severity="info"),
        )
    if not pillars:
        message = (
            "No positions were given, and a rate cannot be held like a price. Make the series a 'curve', "
            "with its 'quote' and 'compounding', to value bonds on it; or give as a series' quantity the "
            "gain for a rise of 1, which is 10,000 times the gain for a basis point."
        )
        raise InputError("positions_required", message, "/portfolio")
    notional = (value or 1.0) / len(pillars)
    bonds = [
        {"type": "zero_coupon_bond", "curve": name, "notional": notional, "maturity": years}
        for name, curve in history.curves.items()
        for years in curve.pillars.values()
    ]
    message = f"{_NONE_GIVEN} a zero-coupon bond of notional {notional:,.6g} at each maturity."
    return bonds, (Notice("positions_assumed", message, severity="info"),)
