"""Shorthands for books, in the library and over HTTP."""

import datetime
from functools import cache

from copula_risk.analysis.risk import RiskRequest, assess_risk
from copula_risk.limits.book_state import BookState
from copula_risk.limits.market import market_for
from copula_risk.limits.spec import Book, Proposal
from copula_risk.limits.stress import with_replays
from copula_risk.methods.fitting import fit_model
from copula_risk.methods.spec import ModelSpec
from tests.support.data import history_json
from tests.support.markets import TODAY, market
from tests.support.service import answer

SIMULATION = {"paths": 4096}


def limit(measure, amount, **fields):
    return {"name": measure, "measure": measure, "limit": amount} | fields


def holding(asset, value, **tags):
    return {"asset": asset, "value": value, "tags": tags}


@cache
def made_up_model(method="riskmetrics_multivariate"):
    return fit_model(market(), ModelSpec(method=method))


def book_of(positions, limits, portfolio=None, **fields):
    body = {"portfolio": {"positions": positions} | (portfolio or {}), "limits": limits}
    return Book.model_validate(body | {"simulation": SIMULATION} | fields)


def state_of(positions, limits, model=None, **fields):
    book = book_of(positions, limits, **fields)
    model = model or made_up_model()
    book, _ = with_replays(book, model, None)
    return BookState.of(book, market_for(model, book))


def check(state, *trades, days_later=0, **fields):
    return state.check(Proposal(trades=trades, **fields), TODAY + datetime.timedelta(days_later))


def risk_of(positions, model=None, portfolio=None, **fields):
    body = {"portfolio": {"positions": positions} | (portfolio or {}), "simulation": SIMULATION} | fields
    return assess_risk(model or made_up_model(), RiskRequest.model_validate(body)).risk[0]


class RemoteBook:
    """Its methods give the JSON of answers that must succeed; `send` gives the response."""

    def __init__(self, client, name):
        self.client, self.name, self.path = client, name, f"/v1/books/{name}"

    def create(self, positions, limits, **fields):
        body = {"model_id": "sample", "portfolio": {"positions": positions}, "limits": limits}
        self.put(**body | {"simulation": SIMULATION} | fields)
        return self

    def put(self, **body):
        return answer(self.client.put(self.path, json=body))

    def get(self):
        return answer(self.client.get(self.path))

    def send(self, route, *trades, key=None, **fields):
        headers = {"Idempotency-Key": key} if key else {}
        return self.client.post(f"{self.path}/{route}", json={"trades": trades} | fields, headers=headers)

    def check(self, *trades, **fields):
        return answer(self.send("checks", *trades, **fields))

    def trade(self, *trades, **fields):
        return answer(self.send("trades", *trades, **fields))

    def send_close(self, prices=None, **fields):
        """`prices` is a DataFrame of rows."""
        rows = {} if prices is None else {"rows": history_json(prices)}
        return self.client.post(f"{self.path}/closes", json=rows | fields)

    def close(self, prices=None, **fields):
        return answer(self.send_close(prices, **fields))

    def closes(self):
        return answer(self.client.get(f"{self.path}/closes"))

    def report(self, **query):
        return self.client.get(f"{self.path}/report", params=query)

    def recomputed(self, decision):
        revision = answer(self.client.get(f"{self.path}/revisions/{decision['revision']}"))
        return answer(self.client.post("/v1/limit-checks", json=revision | {"trades": decision["trades"]}))

    def quantities(self):
        return {each["asset"]: each["quantity"] for each in self.get()["portfolio"]["positions"]}

    def log(self, page_size=1000):
        entries, after = [], 0
        while after is not None:
            page = answer(
                self.client.get(f"{self.path}/decisions", params={"after": after, "limit": page_size})
            )
            entries, after = entries + page["decisions"], page["next_after"]
        return entries


def model_of(client, prices, model=None, **options):
    """The id of a model fitted to a DataFrame."""
    body = {"history": history_json(prices, **options), "model": model or {}}
    return answer(client.post("/v1/models", json=body))["id"]


def stored_history(client, prices, **options):
    return answer(client.post("/v1/histories", json=history_json(prices, **options)))["id"]
