"""Brokers' and funds' exports. All names and numbers are made up."""

# A line of a file stays on one line.
# ruff: noqa: E501

import pytest

from copula_risk.files.positions.contracts import parse_option_symbol
from copula_risk.files.positions.reading import PositionOptions, read_portfolio
from tests.support.files import read as read_history
from tests.support.files import refusal, sample_file, source, workbook
from tests.support.service import answer, problem


def read(content, history=None, **options):
    prices = history and read_history(history).history
    return read_portfolio(source(content), PositionOptions(**options), prices)


def held(reading):
    """Each position as its asset, or else its type, and its size."""
    return [
        (getattr(each, "asset", each.type), *(f"{size:.10g} {name}" for name, size in sizes(each)))
        for each in reading.portfolio.positions
    ]


def sizes(position):
    return [(name, size) for name in position.size_fields if (size := getattr(position, name)) is not None]


def grave(reading):
    return [each.code for each in reading.warnings if each.severity == "warning"]


def message(reading, code):
    return next(each.message for each in reading.warnings if each.code == code)


THREE_STOCKS = [("AAA", "100 quantity"), ("BBB", "200 quantity"), ("CCC", "500 quantity")]
TWO_THOUSANDS = [("AAA", "1000 quantity"), ("BBB", "1000 quantity")]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("fidelity_type_cash", THREE_STOCKS),
        ("fidelity_cash_and_margin", THREE_STOCKS),
        ("fidelity_statement", [("AAA", "10 quantity")]),
        ("ark_cash_row_no_ticker", [*TWO_THOUSANDS, ("cash", "10000 value")]),
        ("spdr_cash_row_dash", [TWO_THOUSANDS[0], ("cash", "10000.5 quantity"), TWO_THOUSANDS[1]]),
        ("schwab_cash_row", [("AAA", "100 quantity"), ("cash", "2000 value")]),
        ("ishares_cash_futures", [("AAA", "1000 quantity"), ("cash", "11111 value"), ("IXH5", "2 quantity")]),
        ("vanguard_two_tables", [("AAA", "10 quantity"), ("BBB", "20 quantity")]),
        ("ibkr_flex_sections", [("AAA", "100 quantity"), ("BBB", "-50 quantity")]),
        ("ibkr_flex_option_row", [("AAA", "100 quantity"), ("AAA", "-100 quantity")]),
    ],
)
def test_exports_are_read_without_a_doubt(name, expected):
    reading = read(sample_file(f"positions_{name}"))
    assert (held(reading), grave(reading)) == (expected, [])


def test_contracts_keep_their_terms():
    future = read(sample_file("positions_ishares_cash_futures")).portfolio.positions[-1]
    assert (future.type, future.quantity * future.multiplier * 100) == ("future", 10_000)
    call = read(sample_file("positions_ibkr_flex_option_row"), rate=0.04).portfolio.positions[-1]
    terms = (call.type, call.right, call.strike, str(call.expiry), call.price, call.rate, call.exercise)
    assert terms == ("option", "call", 110, "2025-06-20", 2.5, 0.04, "american")


@pytest.mark.parametrize(
    "text",
    [
        "AAA   250620C00112500",
        "-AAA250620C112.5",
        "AAA 06/20/2025 112.50 C",
        "AAA 20JUN25 112.5 C",
        "AAA Jun 20 '25 $112.50 Call",
        "AAA JUN 20 2025 $112.5 CALL",
        "AAA 6/20/2025 Call $112.50",
        "AAA US 06/20/25 C112.5",
    ],
)
def test_option_symbols(text):
    root, expiry, right, strike = parse_option_symbol(text)
    assert (root, str(expiry), right, strike) == ("AAA", "2025-06-20", "call", 112.5)


def test_units_are_told_from_money_by_the_price_and_each_row_keeps_its_currency():
    reading = read(content := sample_file("positions_degiro_en"))
    assert held(reading) == [
        ("cash", "150.25 value"),
        ("US0000000001", "10 quantity"),
        ("IE0000000002", "20 quantity"),
    ]
    assert [each.currency for each in reading.portfolio.positions] == ["EUR", "USD", "EUR"]
    assert (reading.portfolio.currency, grave(reading)) == ("EUR", ["exchange_rates_required"])

    converted = read(content, size="value")
    assert [(each.value, each.currency) for each in converted.portfolio.positions] == [
        (150.25, "EUR"),
        (900.1, "EUR"),
        (1005, "EUR"),
    ]
    linked = read(content, "date,US0000000001,IE0000000002,EURUSD=X\n2025-01-02,100.5,50.2,1.1")
    assert (linked.portfolio.exchange_rates[0].base, grave(linked)) == ("EUR", [])


def test_one_ticker_for_two_companies_stays_two_assets():
    reading = read(content := sample_file("positions_ishares_same_ticker"))
    assert [each.asset for each in reading.portfolio.positions] == ["AAA (ALPHA INC)", "AAA (ANDERS AG)"]
    assert "shared_ticker" in grave(reading)
    priced = read(content, "date,AAA,AND\n2025-01-02,101,9.1", rename=["AAA (ANDERS AG)->AND"])
    assert [(each.asset, each.stated_price) for each in priced.portfolio.positions] == [
        ("AAA", 100),
        ("AND", 9),
    ]
    twice = "Account,Symbol,Name,Shares,Price\nA,AAA,Alpha Inc,1,100\nB,AAA,ALPHA INC.,2,100.1"
    assert held(read(twice)) == [("AAA", "1 quantity"), ("AAA", "2 quantity")]


STATEMENTS = {
    "money fund, pending trade and a bank called CASH": (
        "Symbol,Description,Quantity,Last Price,Last Price Change,Current Value,Type\n"
        "MNYXX**,HELD IN MONEY MARKET,,,,$250.00,Cash,\nCASH,PATHWAY FINANCIAL,10,$70.00,$0.1,$700.00,Cash,\n"
        "COWS,US CASH COWS ETF,2,$50.00,$0.1,$100.00,Cash,\nPending Activity,,,,-$20.00,,,\n"
        " -AAA250620P90,AAA JUN 20 2025 $90 PUT,2,$1.50,$0.1,$300.00,Margin,",
        [
            ("cash", "250 value"),
            ("CASH", "10 quantity"),
            ("COWS", "2 quantity"),
            ("cash", "-20 value"),
            ("AAA", "200 quantity"),
        ],
    ),
    "summary above, lots and a total": (
        "Account Summary\nAccount,Net Account Value,Total Gain $\nMine -1,1750.40,3\n\nFilters applied:\n"
        "Symbol,Security type(s),Sort by,\n,All,Symbol,\n\n"
        "Symbol,Last Price $,Change %,Quantity,Price Paid $,Value $\nAAA,100.0,1.1,5,90,500.0\n"
        "  01/15/2024,100.0,1.1,5,90,500.0\nCASH,,,,,1250.40,\nTOTAL,,,,450,1750.40,\n\nGenerated at Mar 3 2025",
        [("AAA", "5 quantity"), ("cash", "1250.4 value")],
    ),
    "a section for each subject": (
        "Statement,Header,Field Name,Field Value\nStatement,Data,Title,Activity\n"
        "Open Positions,Header,DataDiscriminator,Asset Category,Currency,Symbol,Quantity,Mult,Close Price,Value,Code\n"
        "Open Positions,Data,Summary,Stocks,USD,AAA,10,1,100.5,1005,\nOpen Positions,Data,Lot,Stocks,USD,AAA,10,,100.5,1005,\n"
        "Open Positions,Total,,Stocks,USD,,,,,1005,\n"
        "Open Positions,Data,Summary,Equity and Index Options,USD,AAA 20JUN25 110 C,-1,100,2,-200,\n"
        "Open Positions,Total,,Equity and Index Options,USD,,,,,-200,\n"
        "Trades,Header,DataDiscriminator,Currency,Symbol,Date/Time,Quantity,T. Price,Proceeds\n"
        "Trades,Data,Order,USD,BBB,2025-01-02,7,10,-70",
        [("AAA", "10 quantity"), ("AAA", "-100 quantity")],
    ),
    "a table for each account": (
        '"Individual ...1"\n"Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)"\n'
        '"AAA","ALPHA","1","$100.00","$100.00"\n"Futures Positions Market Value","--","--","--","--"\n'
        '"Positions Total","--","--","--","$100.00"\n\n"Roth ...2"\n'
        '"Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)"\n'
        '"TOT","TOTAL MARKET FUND","2","$50.00","$100.00"\n"Positions Total","--","--","--","$100.00"',
        [("AAA", "1 quantity"), ("TOT", "2 quantity")],
    ),
    "a table for each class": (
        "Stocks\nSymbol,Shares,Price,Value\nAAA,10,5.5,55\n\nFunds\nFund Name,ISIN,Units,NAV,Market Value\nBeta,IE01,2,4.5,9",
        [("AAA", "10 quantity"), ("IE01", "2 quantity")],
    ),
    "headings for long and short": (
        "Symbol,Name,Shares,Price\nLong\nAAA,Alpha,10,5.5\nShort positions\nBBB,Beta,3,2.5",
        [("AAA", "10 quantity"), ("BBB", "-3 quantity")],
    ),
    "German, with a currency after each amount": (
        "Depotübersicht vom 03.03.2025\n\nISIN;Wertpapiername;Stück/Nominale;Einstandskurs;Währung;Bewertungskurs;Währung;Kurswert;Währung\n"
        "DE0000000001;ALPHA AG;1.200;9,00;EUR;10,50;EUR;12.600,00;EUR\n;;;;;;Depot-Gesamtwert;12.600,00;EUR",
        [("DE0000000001", "1200 quantity")],
    ),
    "a German fund": (
        'Fondsposition per,"03.März2025"\n\u00a0\nEmittententicker,Name,Anlageklasse,Marktwert,Gewichtung (%),Nominalwert,Nominale,Kurs,Marktwährung\n'
        '"AAA","ALPHA","Aktien","1.050,00","90,00","1.050,00","100,00","10,50","EUR"\n'
        '"EUR","EUR CASH","Geldmarkt","50,00","10,00","50,00","50,00","100,00","EUR"',
        [("AAA", "100 quantity"), ("cash", "50 quantity")],
    ),
    "French": (
        "Valeur;Code ISIN;Quantité;Cours;Valorisation\nALPHA;FR0000000001;12;10,5;126,00\nLiquidités;;;;74,00\nTotal;;;;200,00",
        [("FR0000000001", "12 quantity"), ("cash", "74 value")],
    ),
    "Spanish": (
        "Producto;Símbolo/ISIN;Cantidad;Precio;Valor\nALPHA;ES0000000001;3;10,5;31,5",
        [("ES0000000001", "3 quantity")],
    ),
    "Dutch, with the currency in the cell": (
        "Product,Symbool/ISIN,Aantal,Slotkoers,Lokale waarde,Waarde in EUR\n"
        'CASH & CASH FUND (EUR),,,,EUR 12.30,"12,30"\nALPHA,NL0000000001,3,"10,50",EUR 31.50,"31,50"',
        [("cash", "12.3 value"), ("NL0000000001", "3 quantity")],
    ),
    "pence": (
        'Code,Stock,Units held,Price (pence),Value (£)\nAAA,Alpha plc,"1,000",250.50,"2,505.00"\n,Totals,,,"2,505.00"',
        [("AAA", "2505 value")],
    ),
    "pence or percent of par, unannounced": (
        "Symbol,Quantity,Price,Value\nAAA,1000,250.5,2505\n912796XX1,10000,99.5,9950\nBBB,10,5,50",
        [("AAA", "2505 value"), ("912796XX1", "9950 value"), ("BBB", "10 quantity")],
    ),
    "a fund's own ticker beside its holdings'": (
        "Fund Ticker,Security Identifier,Holding Ticker,Shares/Par Value,MarketValue,Weight,Name\n"
        "FND,000000101,AAA ,10,1000.5,90.0,Alpha\nFND,CASHUSD00,,111,111,10.0,Cash\nFND,X,ESH5,2,5000,0,INDEX Corp",
        [("AAA", "10 quantity"), ("cash", "111 value"), ("ESH5", "2 quantity")],
    ),
    "an unused column that cannot be read": (
        workbook(book=[["Ticker", "Shares", "Weight (%)", "Maturity"], ["AAA", 5, 0.5, "01/02/2030"]]),
        [("AAA", "5 quantity")],
    ),
    "sides and currencies under unknown headers": (
        "Symbol,Quantity,Position Direction,Market Value,Market Value Currency\nAAA,10,LONG,55.5,CAD\nBBB,10,SHORT,55.5,CAD",
        [("AAA", "10 quantity"), ("BBB", "-10 quantity")],
    ),
    "a summary beneath": (
        "Stück/Nom.;Bezeichnung;WKN;Währung;Akt. Kurs;Wert in EUR\n5;ALPHA;000001;EUR;200,00;1.000,00\n\nDepotwert;EUR;1.000,00\nKaufwert;EUR;900,00",
        [("000001", "5 quantity")],
    ),
    "a total of every column": (
        "Symbol,Shares,Price,Value\nAAA,2,1.5,3\nTOTAL,2,2.5,5\nTotal,4,4,8",
        [("AAA", "2 quantity"), ("TOTAL", "2 quantity")],
    ),
    "GBK": ("证券代码,证券名称,持仓数量\n600001,甲乙股份,100".encode("gbk"), [("600001", "100 quantity")]),
    "GBK under English headers": (
        "asset,quantity\n贵州酒业,100\n招商,5".encode("gbk"),
        [("贵州酒业", "100 quantity"), ("招商", "5 quantity")],
    ),
    "Korean under English headers": (
        "asset,quantity\n가나전자,100".encode("cp949"),
        [("가나전자", "100 quantity")],
    ),
}


@pytest.mark.parametrize("layout", STATEMENTS)
def test_layouts(layout):
    content, expected = STATEMENTS[layout]
    reading = read(content)
    assert (held(reading), grave(reading)) == (expected, [])


def test_a_fund_of_funds_is_not_counted_twice():
    header = "Ticker,Name,Shares,Market Value\n"
    reading = read(f"{header}FND,Fund,1,30.5\n\nUnderlying holdings\n{header}A,a,1,10\nB,b,1,10\nC,c,1,10.5")
    assert (held(reading), grave(reading)) == ([("FND", "1 quantity")], ["positions_skipped"])


def test_differences_within_the_file_are_named():
    reading = read("Symbol,Quantity,Price,Value\nAAA,10,5.5,55\nBBB,2,7.5,750\nTotal,,,905")
    assert sorted(grave(reading)) == ["total_mismatch", "value_mismatch"]
    assert "line 4 states 905.00, and its rows come to 805.00" in message(reading, "total_mismatch")
    assert "line 3 has 2 of 'BBB' at 7.5, valued at 750" in message(reading, "value_mismatch")


def test_a_total_above_the_table_and_a_row_that_is_only_watched_are_named():
    reading = read("Total value:,75.50\n\nSymbol,Quantity,Price,Value\nAAA,10,5.5,55\nBBB,,7.5,")
    assert (held(reading), sorted(grave(reading))) == (
        [("AAA", "10 quantity")],
        ["no_size", "total_mismatch"],
    )
    assert "line 1 states 75.50" in message(reading, "total_mismatch")


def test_a_history_chooses_the_identifier_and_shows_pence_and_other_differences():
    table = "Ticker,ISIN,Shares,Price,Value\nAAA,GB01,10,2.5,25\nBBB,GB02,1,9,9\nBRK.B,US03,1,5,5\nVOD,GB04,1,1.5,1.5"
    reading = read(table, "date,GB01,BBB,BRK-B,VOD.L\n2025-01-02,252,90,5,1.5")
    assert held(reading)[:2] == [("GB01", "25 value"), ("BBB", "1 quantity")]
    assert "'BBB' is stated at 9 and stands at 90" in message(reading, "price_mismatch")
    near = "'BRK.B' (did you mean 'BRK-B'?), 'VOD' (did you mean 'VOD.L'?)"
    assert near in message(reading, "unmatched_assets")


@pytest.mark.parametrize(
    ("content", "option", "value", "expected"),
    [
        (sample_file("positions_no_ticker_column"), "asset_column", "Desk", 3),
        ("Ticker,Asset Class,Shares\nAAA,Equity,1\nXYZ,Swaps,2", "skip", ["Swaps"], 1),
        ("Ticker,Asset Class,Shares\nAAA,Equity,1\nESH5,Futures,2", "skip", ["Futures"], 1),
        ("CUSIP,Shares,Put/Call\nA01,5,\nB02,8,Put", "skip", ["B02"], 1),
        ("Ticker,Amount\nAAA,1", "size", "value", 1),
    ],
    ids=["desk", "swap", "future", "put", "amount"],
)
def test_a_refusal_names_an_option_that_works(content, option, value, expected):
    with pytest.raises(ValueError, match=f"'{option}'") as caught:
        read(content)
    assert caught.value.pointer == f"/options/{option}"
    assert len(read(content, **{option: value}).portfolio.positions) == expected


def test_cash_in_the_terms_of_the_api_is_still_cash():
    assert held(read("type,asset,value,currency\ncash,Wallet,5,EUR\n,USD,7,EUR")) == [
        ("cash", "5 value"),
        ("USD", "7 value"),
    ]
    refusal("asset,quantity\nA,1\nB,", "invalid_position", "'skip'", reader=read)


def test_from_a_statement_to_var_over_http(client):
    history = answer(client.post("/v1/histories", content=sample_file("clean_prices")))["id"]
    statement = sample_file("positions_fidelity_type_cash")
    reading = answer(client.post(f"/v1/portfolios/read?history_id={history}", content=statement))
    assert "price_differs" in [each["code"] for each in reading["warnings"]]
    body = {"history_id": history, "portfolio": reading["portfolio"], "model": {"method": "historical"}}
    report = answer(client.post("/v1/risk", json=body))
    assert report["portfolio_value"] == pytest.approx(35_258)
    assert 600 < report["risk"][0]["var"] < 1_200
    assert "price_differs" in [each["code"] for each in report["warnings"]]

    body["portfolio"] = {"positions": [{"asset": name, "value": 1} for name in ("aaa", "BBB", "CCC.L")]}
    refused = problem(client.post("/v1/risk", json=body), 422, "unknown_asset")
    assert "'aaa' (did you mean 'AAA'?), 'CCC.L' (did you mean 'CCC'?)" in refused["detail"]
