import datetime as dt

import pandas as pd
import pytest

from copula_risk.files.positions.reading import PositionOptions, read_portfolio
from copula_risk.portfolio.spec import Portfolio
from tests.support.files import refusal, source, workbook
from tests.support.warning_codes import codes

UNITS = [{"asset": "AAPL", "quantity": 1200}, {"asset": "NA", "quantity": -35.5}]
WEIGHTS = [{"asset": "AAPL", "weight": 0.07}, {"asset": "NA", "weight": 0.93}]


def read(content, **options):
    return read_portfolio(source(content), PositionOptions(**options))


def positions(content, **options):
    held = read(content, **options).portfolio.positions
    return [each.model_dump(mode="json", exclude_defaults=True, exclude={"stated_price"}) for each in held]


@pytest.mark.parametrize(
    "content",
    [
        "asset,quantity\nAAPL,1200\nNA,-35.5",
        'Holdings, as of today\n\nQty,Symbol\n"1,200.00",AAPL\n(35.5),NA\n\nPrices are delayed.',
        "Wertpapier;Stück\nAAPL;1.200\nNA;-35,5\nSumme;1.164,5",
        "Ticker\tSide\tShares\nAAPL\tLong\t1200\nNA\tSELL\t35.5",
        "Ticker,Side,Shares\nAAPL,,1200\nNA,short,-35.5",
        "Symbol,Quantity,Price,Market Value,Weight\nAAPL,1200,10,12000,99%\nNA,-35.5,2,-71,1%\n,,,11929,100%",
        "what,units\n-,pieces\nAAPL,1200\nwhat,units\nNA,-35.5\nTotal of all,1164.5",
        workbook(cover=[["Report"]], book=[["Asset", "Quantity"], ["AAPL", 1200], ["NA", -35.5]]),
        pd.DataFrame(UNITS),
        pd.DataFrame(UNITS).set_index("asset").to_parquet(),
    ],
    ids=lambda content: type(content).__name__,
)
def test_forms(content):
    assert positions(content) == UNITS


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("asset,weight\nAAPL,0.07\nNA,0.93", {}),
        ("asset,weight\nAAPL,7%\nNA,93%", {}),
        ("asset,Weight (%)\nAAPL,7\nNA,93", {}),
        ("asset,% of Portfolio\nAAPL,7\nNA,93", {}),
        ("asset,weight\nAAPL,7\nNA,93", {"unit": "percent"}),
        ("asset,quantity,weight\nAAPL,5,0.07\nNA,5,0.93", {"size": "weight"}),
        ("AAPL,0.07\nNA,0.93", {"size": "weight"}),
        ("asset,old,new\nAAPL,1,0.07\nNA,0,0.93", {"size": "weight", "size_column": "New"}),
    ],
)
def test_weights(content, options):
    assert positions(content, **options) == WEIGHTS


def test_weights_are_never_normalised_but_percentages_are_suspected():
    reading = read("asset,weight\nAAPL,60\nXOM,40", portfolio_value=1e6)
    assert [position.weight for position in reading.portfolio.positions] == [60, 40]
    assert (reading.portfolio.value, codes(reading)) == (1e6, ["doubtful_unit"])


def test_a_choice_of_size_is_reported_and_other_text_becomes_tags():
    reading = read("Symbol,Type,Desk,Shares,Price,Value,Ccy\nAAPL,Equity,=A1,5,2,10,USD\nXOM,ETF,,,4,20,USD")
    first, second = reading.portfolio.positions
    assert (first.quantity, first.value, first.tags) == (5, None, {"Desk": "=A1", "type": "Equity"})
    assert (second.value, reading.portfolio.currency) == (20, "USD")
    assert codes(reading) == ["size_chosen"]
    assert reading.file.columns["Shares"] == "quantity"
    assert (reading.file.columns["Price"], first.stated_price) == ("stated_price", 2)


def test_a_company_called_total_is_kept():
    assert len(positions("asset,value\nA,1\nB,2\nTOTAL,7\nSUM,10\nTotal,20")) == 4


def test_instruments_take_the_fields_of_the_api():
    header = [
        "Type",
        "Curve",
        "Notional",
        "Maturity",
        "Fixed rate",
        "Side",
        "Strike",
        "Frequency",
        "Volatility model",
        "volatility.value",
    ]
    rows = [
        ["Swap", "EUR", 1e6, dt.date(2034, 6, 15), "2.5%", "Payer"],
        ["cap", "EUR", 2e6, 10, None, "short", 0.02, 4, "normal", 0.008],
        ["Zero-coupon bond", "EUR", 5e5, "31/03/45"],
        ["zero_coupon_bond", "EUR", 5e5, 47649],
    ]
    on_curve = [
        {"type": "swap", "notional": 1e6, "maturity": "2034-06-15", "fixed_rate": 0.025, "side": "payer"},
        {
            "type": "cap",
            "notional": -2e6,
            "maturity": 10,
            "strike": 0.02,
            "frequency": 4,
            "volatility": {"model": "normal", "value": 0.008},
        },
        {"type": "zero_coupon_bond", "notional": 5e5, "maturity": "2045-03-31"},
        {"type": "zero_coupon_bond", "notional": 5e5, "maturity": "2030-06-15"},
    ]
    expected = Portfolio.model_validate({"positions": [each | {"curve": "EUR"} for each in on_curve]})
    assert read(workbook(book=[header, *rows]), date_order="dmy").portfolio == expected


def test_futures_notes_and_instruments_with_legs():
    flat = {
        "future": {"asset": "ES", "quantity": -2, "multiplier": 50},
        "option": {"asset": "A", "right": "put", "strike": 9, "expiry": "6M", "quantity": 7, "price": 1.5}
        | {"rate": 0.03, "exercise": "american"},
        "floating_rate_note": {
            "curve": "EUR",
            "notional": 1e6,
            "maturity": "5Y",
            "frequency": 4,
            "spread": 0.01,
        },
        "swap": {
            "curve": "SOFR",
            "discount_curve": "OIS",
            "notional": 1e6,
            "maturity": "2Y",
            "fixed_rate": 0.04,
        }
        | {
            "side": "payer",
            "floating": "compounded",
            "payment_days": 2,
            "calendar": "TARGET",
            "end_of_month": True,
        },
        "fx_forward": {
            "maturity": "2030-06-14",
            "buy": {"currency": "EUR", "amount": 1e6, "curve": "EUR"},
            "sell": {"currency": "USD", "amount": 1.1e6, "curve": "SOFR"},
        },
        "cross_currency_swap": {
            "maturity": 5,
            "receive": {
                "currency": "EUR",
                "notional": 1e6,
                "curve": "EUR",
                "fixed_rate": 0.02,
                "frequency": 1,
            },
            "pay": {"currency": "USD", "notional": 1.1e6, "curve": "SOFR", "margin": 0.001, "frequency": 4},
        },
    }
    stated = [{"type": name, **terms} for name, terms in flat.items()]
    content = pd.json_normalize(stated).to_csv(index=False)
    assert read(content).portfolio.positions == Portfolio.model_validate({"positions": stated}).positions


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        ("asset,amount\nA,100", "no_table", "'size'"),
        ("one,two,quantity\nA,B,100", "no_table", "'asset_column'"),
        ("asset,quantity", "no_table", "no rows"),
        ('asset,quantity\nA,"1,200"', "ambiguous_decimal_mark", "'decimal'"),
        ("asset,quantity\nA,1,200\nB,2.5", "ragged_row", "Line 2"),
        ("asset,quantity\nA,1\nB,", "invalid_position", "Line 3"),
        ("asset,quantity\nA,1\n,2", "invalid_position", "Line 3 has no 'asset'"),
        ("asset,quantity\nA,1\nB,lots\nC,2", "invalid_position", "Line 3 has 'lots' under 'quantity'"),
        ("asset,quantity,side\nA,-1,long", "invalid_position", "negative"),
        ("asset,quantity,side\nA,1,flat", "invalid_position", "'flat'"),
        ("asset,quantity,type\nA,1,Call", "unknown_type", "'Call'"),
        ("asset,quantity,strike\nA,1,100", "invalid_position", "'strike'"),
        ("asset,Value (USD m)\nA,1.5", "scaled_column", "Value (USD m)"),
        ("asset,value\nA,$1\nB,€2", "mixed_currencies", "$ and €"),
        ("asset,value,value\nA,1,2", "duplicate_column", "'value'"),
        (
            "type,curve,notional,maturity\nzero_coupon_bond,X,1,01/02/2030",
            "ambiguous_date_order",
            "'date_order'",
        ),
        (workbook(book=[["asset", "Weight %"], ["A", 0.6]]), "ambiguous_unit", "'unit'"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "workbook",
)
def test_refusals(content, code, words):
    refusal(content, code, words, reader=read)
