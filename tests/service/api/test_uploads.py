import pytest

from tests.support.data import history_json, index_prices
from tests.support.files import workbook
from tests.support.service import answer, problem

PRICES = index_prices().iloc[-150:]
AMBIGUOUS = "date,A\n01/02/2024,1.5\n01/03/2024,2.5"


def test_a_file_is_the_same_history_as_its_json(client):
    twin = answer(client.post("/v1/histories", json=history_json(PRICES)), 201)
    assert twin["files"] == []
    german = PRICES[::-1].to_csv(sep=";", decimal=",", date_format="%d.%m.%Y").encode("utf-16")
    as_curl_sends = {"Content-Type": "application/x-www-form-urlencoded"}
    for content in (PRICES.to_parquet(), german):
        stored = answer(client.post("/v1/histories?kind=prices", content=content, headers=as_curl_sends), 201)
        assert stored | {"files": []} == twin
    how = {"encoding": "utf-16-le", "separator": "semicolon", "decimal": "comma", "date_format": "dmy"}
    assert stored["files"][0].items() >= how.items()


def test_several_files_go_as_multipart_and_rows_can_be_appended(client):
    files = [("files", (f"{name}.csv", PRICES[name][:-5].rename("Close").to_csv())) for name in PRICES]
    stored = answer(client.post("/v1/histories", files=files), 201)
    assert [account["file"] for account in stored["files"]] == ["SP500.csv", "NASDAQ.csv"]
    longer = answer(client.post(f"/v1/histories/{stored['id']}/rows", content=PRICES[-6:].to_csv()), 201)
    assert longer["id"] == answer(client.post("/v1/histories", json=history_json(PRICES)))["id"]


def test_an_ambiguous_file_names_the_option_that_settles_it(client):
    refused = client.post("/v1/histories", content=AMBIGUOUS)
    assert "date_order" in problem(refused, 422, "ambiguous_date_order", "/options/date_order")["detail"]
    assert answer(client.post("/v1/histories?date_order=mdy", content=AMBIGUOUS))["last_date"] == "2024-01-03"


def test_options_in_the_query(client):
    query = "curve=USD&quote=zero&unit=percent&kinds=a:b:absolute_prices&header_row=2&missing=x&missing=y"
    stored = answer(
        client.post(
            f"/v1/histories?{query}", content="Title\ndate,3M,1Y,a:b\n2024-01-02,5,4,-1\n2024-01-03,x,y,2"
        )
    )
    history = answer(client.get(f"/v1/histories/{stored['id']}"))["history"]
    assert history["curves"]["USD"]["pillars"] == {"3M": 0.25, "1Y": 1}
    assert (history["kind"], history["kinds"], history["unit"]) == (
        "rates",
        {"a:b": "absolute_prices"},
        "percent",
    )


MULTIPART = {"Content-Type": "multipart/form-data; boundary=b"}
PART = '--b\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\ndate,A\n2024-01-02,1'


@pytest.mark.parametrize(
    ("query", "request_parts", "code"),
    [
        ("", {"content": b""}, "empty_file"),
        ("?dayfirst=true", {"content": AMBIGUOUS}, "unknown_field"),
        ("?kinds=A", {"content": AMBIGUOUS}, "string_pattern_mismatch"),
        ("?kind=rates", {"json": {"series": {"A": [1]}}}, "option_not_applicable"),
        ("", {"files": {"files": ("a.csv", AMBIGUOUS)}, "data": {"kind": "rates"}}, "unknown_field"),
        ("", {"content": PART, "headers": MULTIPART}, "malformed_multipart"),
        ("", {"content": "--b\r\nno headers\r\n--b--", "headers": MULTIPART}, "malformed_multipart"),
    ],
)
def test_refusals(client, query, request_parts, code):
    problem(client.post(f"/v1/histories{query}", **request_parts), 422, code)


def test_a_table_of_positions_becomes_a_portfolio_that_other_routes_take(client):
    book = workbook(book=[["Ticker", "Weight", "Desk"], ["USD", "60%", "<script>"], ["GBP", "40%", None]])
    read = answer(
        client.post("/v1/portfolios/read?portfolio_value=1000", files={"files": ("b.xlsx", book)}), 200
    )
    assert (
        read["portfolio"]["positions"][0].items()
        >= {"asset": "USD", "weight": 0.6, "tags": {"Desk": "<script>"}}.items()
    )
    assert read["file"]["columns"] == {"Ticker": "asset", "Weight": "weight", "Desk": "tags.Desk"}
    request = {"history_id": "sample", "portfolio": read["portfolio"], "model": {"method": "historical"}}
    assert answer(client.post("/v1/risk", json=request))["portfolio_value"] == 1000
    problem(client.post("/v1/portfolios/read", content="asset,amount\nUSD,5"), 422, pointer="/options/size")
