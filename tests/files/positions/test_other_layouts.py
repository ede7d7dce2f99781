"""Layouts in which a side, a currency or a sum is easily missed. All names and numbers are made up."""

# A file stays on one line.
# ruff: noqa: E501

import pytest

from tests.files.positions.test_statements import grave, held, message, read
from tests.support.files import refusal, sample_file


def units(**quantities):
    return [(asset, f"{quantity} quantity") for asset, quantity in quantities.items()]


def cash(reading):
    positions = (each for each in reading.portfolio.positions if each.type == "cash")
    return [(each.currency, each.quantity or each.value) for each in positions]


EXPORTS = {
    "merrill": [*units(AAA=100), *units(AAA=-100), ("cash", "500 value"), ("cash", "300 value")],
    "tastytrade": [*units(AAA=100), *units(AAA=-200)],
    "ibkr_workstation": [*units(AAA=100), *units(AAA=-100)],
    "morgan_stanley": [*units(AAA=10), ("cash", "500 value")],
    "trading_212": units(AAA=1.5, BBB=2.5),
    "thinkorswim": [*units(AAA=200, BBB=-100), *units(BBB=100, CCC=100), *units(CCC=-100)],
    "global_x": [
        *units(AAA=600),
        ("BBB LN", "3000 quantity"),
        ("cash", "1100 value"),
        ("cash", "-100 value"),
    ],
    "vanguard_fund": [
        *units(AAA=600, BBB=1),
        ("Vanguard Market Liquidity Fund", "1000 value"),
        ("cash", "500 value"),
    ],
    "etrade": [
        *units(AAA=10, BBB=-20),
        ("SOME BANK CD 3.85% 08/24/2026", "9950 value"),
        *units(AAA=100),
        ("cash", "1900 value"),
    ],
}


@pytest.mark.parametrize("name", EXPORTS)
def test_exports(name):
    reading = read(sample_file(f"positions_{name}"))
    assert (held(reading), grave(reading)) == (EXPORTS[name], [])


@pytest.mark.parametrize(
    "table",
    [
        "Symbol,L/S,Quantity\nAAA,L,100\nBBB,S,20",
        "Symbol,Type,Quantity\nAAA,Buy,100\nBBB,Sell,20",
        "Symbol,Type,Quantity,Price\nAAA,Margin,100,10\nBBB,Short,20,50",
        "Symbol,Action,Units\nAAA,Buy AAA,100\nBBB,Sell BBB,20",
        "Symbol,Long Quantity,Short Quantity,Price,Market Value\nAAA,100,0,10,1000\nBBB,0,20,50,1000",
        "Symbol,Long Quantity,Short Quantity,Price\nAAA,100,,10\nBBB,,20,50",
    ],
)
def test_a_short_position_stays_short(table):
    reading = read(table)
    assert (held(reading), grave(reading)) == (units(AAA=100, BBB=-20), [])


def test_a_rating_is_no_side():
    assert held(read("Symbol,Rating,Quantity\nAAA,Buy,100\nBBB,Sell,20")) == units(AAA=100, BBB=20)


def test_sales_and_withdrawals_in_a_list_of_lots_are_negative():
    reading = read(sample_file("positions_yahoo_lots"))
    assert held(reading)[:4] == [*units(AAA=10), *units(AAA=-4, BBB=-7, CCC=3)]
    assert cash(reading) == [(None, 1500), (None, -500)]


def test_a_class_that_includes_cash_does_not_make_its_funds_cash():
    assert held(read(sample_file("positions_jp_morgan")))[2:] == [*units(CCC=100), ("cash", "500 value")]


def test_a_sum_above_its_holdings_is_not_held():
    table = "Name,Ticker,Quantity,Value\nStocks,,,30\nA,AAA,10,10\nB,BBB,20,20\nCash,,,500\nC,CCC,5,500"
    assert held(read(table)) == [*units(AAA=10, BBB=20), ("cash", "500 value"), *units(CCC=5)]


def test_the_holdings_of_several_days_are_doubted():
    reading = read(
        "Date,Ticker,Shares\n2026-06-11,AAA,1\n2026-06-11,BBB,2\n2026-06-12,AAA,1\n2026-06-12,BBB,2"
    )
    assert "2 dates" in message(reading, "several_dates")
    assert not grave(read("Date,Ticker,Shares\n2026-06-11,AAA,1\n2026-06-12,BBB,2\n2026-06-12,CCC,2"))


def test_no_units_with_a_value_are_doubted():
    assert grave(read("Symbol,Quantity,Price,Value\nAAA,1,2,2\nBBB,0,5,50")) == ["value_mismatch"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [("interactive_investor", ["GBP", "USD", "GBP"]), ("questrade", ["CAD", "USD"])],
)
def test_rows_keep_their_currencies(name, expected):
    assert [each.currency for each in read(sample_file(f"positions_{name}")).portfolio.positions] == expected


@pytest.mark.parametrize(
    ("without", "expected"),
    [
        ((), [("EUR", 1000), ("USD", 100)]),
        (("Forex",), [("EUR", 1000), ("USD", 100)]),
        (("Forex", "Cash Report"), [(None, 1200)]),
    ],
)
def test_cash_is_read_once_and_in_its_own_currency(without, expected):
    lines = sample_file("positions_ibkr_activity").decode().splitlines()
    reading = read("\n".join(line for line in lines if not line.startswith(without)))
    assert (reading.portfolio.currency, cash(reading)) == ("USD", expected)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("hargreaves", (None, 250)), ("thinkorswim", (None, 1500)), ("ibkr_flex_sections", ("USD", 101))],
)
def test_a_balance_without_risk_is_named_and_read_on_request(name, expected):
    statement = sample_file(f"positions_{name}")
    assert (cash(read(statement)), "'balances'" in message(read(statement), "balances_skipped")) == ([], True)
    assert cash(read(statement, balances=True)) == [expected]


@pytest.mark.parametrize(
    "lots",
    [
        "AAA,,30\n,01/02/2024,10\n,03/14/2025,20",
        "AAA,Multiple,30\nAAA,01/02/2024,10\nAAA,03/14/2025,20",
        "AAA,01/02/2024,10\nAAA,03/14/2025,20\nAAA,Total,30",
    ],
)
def test_a_position_and_its_lots_count_once(lots):
    assert held(read(f"Symbol,Acquired,Quantity\n{lots}\nBBB,05/16/2025,5")) == units(AAA=30, BBB=5)


def test_equal_purchases_are_no_lots_of_one_another():
    assert held(read("Symbol,Acquired,Quantity\nAAA,01/02/2024,10\nAAA,03/14/2025,10")) == units(AAA=10) * 2


@pytest.mark.parametrize(
    "table",
    [
        "Symbol,Quantity,Price,Value\nAAA,10,1.5,15\n\nClosed Positions\nSymbol,Quantity,Price,Value\nBBB,2,5,10",
        "Symbol,Quantity,Price,Value\nAAA,10,1.5,15\n\nSymbol,Quantity,Limit Price,Value,Status\nBBB,2,5,10,Working",
        "Symbol,Quantity,Status\nAAA,10,Open\nBBB,20,Closed",
    ],
    ids=["closed", "orders", "status"],
)
def test_what_is_no_longer_or_not_yet_held_is_left_out(table):
    assert held(read(table)) == units(AAA=10)


def test_a_dividend_in_a_log_of_trades_is_no_purchase():
    log = "Type,Symbol,Quantity\nBuy,AAA,10\nSell,AAA,4\nDividend,AAA,6"
    refusal(log, "invalid_position", "'skip'", reader=read)
    assert held(read(log, skip=["Dividend"])) == [*units(AAA=10), *units(AAA=-4)]


def test_a_hedge_without_its_terms_is_named():
    table = "Ticker,Name,Asset Class,Market Value,Shares\nAAA,Alpha,Equity,900,9\nJPY,JPY/USD,FX,5,-150000"
    assert grave(read(table)) == ["forward_as_cash"]


def test_an_exchange_of_currencies_finds_its_exchange_rate():
    table = "type,maturity,buy.currency,buy.amount,buy.curve,sell.currency,sell.amount,sell.curve\nfx_forward,6M,EUR,10,E,USD,11,U"
    reading = read(table, "date,EURUSD\n2025-01-02,1.1", currency="USD")
    assert [each.series for each in reading.portfolio.exchange_rates] == ["EURUSD"]
    assert grave(read(table)) == ["exchange_rates_required"]


@pytest.mark.parametrize(
    "table",
    [
        "Ticker,Name,Weight\nAAA,Alpha,50%\nFP,Total,50%",
        "Asset,Quantity,Value\nGold fund,,1000\nAAA,10,1000",
        "Asset,Quantity\nAAA,100\nSome fund,100\nBBB,100\nOther fund,100",
    ],
)
def test_equal_sizes_alone_make_no_sum(table):
    assert len(held(read(table))) == table.count("\n")
