"""A book's day in the console: made, limited, traded, closed and reported."""

import io

import openpyxl
from playwright.sync_api import expect

from tests.console.driver import written
from tests.support.data import index_prices
from tests.support.service import answer

NAME = "console-desk"


def test_a_books_day(console, client):
    prices = index_prices().iloc[-320:].round(2)
    page = console.open(charts=False).page
    console.settle()
    console.drop("before.csv", prices.iloc[:-3].to_csv())
    expect(console.region("Data")).to_contain_text("317 days")
    console.field("Method").select_option("Historical")
    console.show("Books")
    console.settle()
    if answer(client.get("/v1/books"))["books"]:
        console.press("New book")
    console.field("Name").fill(NAME)
    console.press("Create the book")
    try:
        # The prices are years old, and a new book says so.
        expect(console.row(NAME, "VaR").locator(".badge")).to_have_text("stale")
        expect(console.region(NAME)).to_contain_text("Every trade is rejected")
        console.press("Remove the age limit")
        expect(console.row(NAME, "VaR").locator(".badge")).to_have_text("ok")
        set_limits(console, client)
        book_a_trade(console, client, page)
        close_days(console, client, prices)
        read_log_and_report(console)
    finally:
        client.delete(f"/v1/books/{NAME}")


def set_limits(console, client):
    console.press("Limits")
    console.press("Add a limit")
    added = console.view.get_by_role("group", name="Limit 3")
    added.get_by_label("Name").fill("Gross")
    added.get_by_role("textbox", name="Limit", exact=True).fill("4,000,000")
    added.get_by_label("Warn from").fill("90%")
    console.press("Save the limits")
    expect(console.row(NAME, "Gross")).to_contain_text("50.0%")
    expect(console.row(NAME, "VaR").locator(".badge")).to_have_text("ok")
    assert answer(client.get(f"/v1/books/{NAME}"))["limits"][2]["warn_at"] == 0.9


def book_a_trade(console, client, page):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    console.press("Trade")
    console.field("Trade 1 is stated as").select_option("value")
    console.field("Trade 1 size").fill("100,000")
    page.route("**/trades", lose_the_answer, times=1)
    console.press("Book the trade")
    console.press("Book it")
    console.press("Try again")
    expect(console.view).to_contain_text("Booked, as revision 4")
    assert round(answer(client.get(f"/v1/books/{NAME}"))["portfolio_value"]) == 2_100_000

    console.field("Trade 1 size").fill("9,000,000")
    console.press("Book the trade")
    console.press("Book it")
    expect(console.view).to_contain_text("Nothing was booked")
    console.press("Positions")
    expect(console.region(f"Positions of {NAME}").locator("td:first-child")).to_have_text(["SP500", "NASDAQ"])


def close_days(console, client, prices):
    console.drop("after.csv", prices.to_csv())
    expect(console.region("Data")).to_contain_text("320 days")
    console.press("Closes")
    console.press("Close the day")
    expect(console.view).to_contain_text(f"Closed {prices.index[-1]:%Y-%m-%d}, and 2 days before it")
    last = answer(client.get(f"/v1/books/{NAME}/closes"))["closes"][-1]
    expect(console.row("Closes", last["date"])).to_contain_text(written(last["forecast_var"]))


def read_log_and_report(console):
    console.press("Log")
    entries = ["Close", "Trade not booked", "Trade booked", "Change", "Change", "Change"]
    expect(console.region(f"Log of {NAME}").locator("td:nth-child(2)")).to_have_text(entries)
    console.press("Report")
    expect(console.row("Largest contributions", "SP500")).to_be_visible()
    with console.page.expect_download() as started:
        console.press("Download for Excel")
    assert openpyxl.load_workbook(io.BytesIO(started.value.path().read_bytes())).sheetnames
