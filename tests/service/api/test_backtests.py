import json

from pydantic import TypeAdapter

from copula_risk.backtest.engine import run_backtest
from copula_risk.backtest.report import Backtest
from copula_risk.backtest.spec import BacktestRequest
from copula_risk.market.ecb_sample import sample_history
from tests.support.service import ASYNC, answer, finished_job, problem

BOOK = {"positions": [{"asset": "USD", "value": 600}, {"asset": "GBP", "quantity": -400}]}
DAYS = {"start": "2025-01-01", "confidence": [0.99, 0.95], "simulation": {"paths": 1_024}}
QUESTION = {"portfolio": BOOK, "model": {"window": 500}, "refit_every": 10, **DAYS}
REQUEST = {"history_id": "sample", **QUESTION}


def test_workers_and_jobs_give_the_figures_of_one_process(client):
    alone = run_backtest(sample_history(), BacktestRequest.model_validate(QUESTION))
    expected = json.loads(TypeAdapter(Backtest).dump_json(alone))
    assert answer(client.post("/v1/backtests", json=REQUEST)) == expected
    accepted = client.post("/v1/backtests", json=REQUEST, headers=ASYNC)
    assert finished_job(client, accepted.headers["location"])["result"] == expected


def test_a_comparison_and_the_statistics_of_one_of_its_series(client):
    models = {"plain": {"method": "historical", "window": 500}, "weighted": {"method": "riskmetrics"}}
    request = {"history_id": "sample", "portfolios": {"book": BOOK}, "models": models, **DAYS}
    comparison = answer(client.post("/v1/backtest-comparisons", json=request))
    assert comparison["models"]["weighted"] == {
        "method": "riskmetrics",
        "decay": 0.94,
        "window": None,
        "gaps": "drop",
    }
    assert [standing["pinball"]["rank"] for standing in comparison["ranking"]] == [1, 2, 1, 2]

    result = comparison["results"][1]
    assert (result["portfolio"], result["model"]) == ("book", "weighted")
    level = result["levels"][1]
    series = {"pnl": result["pnl"], "confidence": 0.95, "var": level["var"], "es": level["es"]}
    (again,) = answer(client.post("/v1/backtest-statistics", json=series))["levels"]
    assert (again["verdict"], again["tests"]["kupiec"]) == (level["verdict"], level["tests"]["kupiec"])


def test_refusals_point_at_the_field(client):
    def refused(code, pointer, **fields):
        problem(client.post("/v1/backtests", json=REQUEST | fields), 422, code, pointer)

    refused("start_too_early", "/start", start="2016-06-01")
    refused(None, "/start", start="1 June 2020")
    refused(None, "/end", end=-1)
    refused(None, "/refit_every", refit_every=0)
    refused("option_not_applicable", "/model/copula", model={"method": "historical", "copula": {}})
    with_tails = {"method": "filtered_historical", "margins": {"distribution": "evt"}}
    refused("option_not_applicable", "/model/margins/distribution", model=with_tails)
    series = {"pnl": [1, 2], "var": [1, "2"], "confidence": 0.99}
    problem(client.post("/v1/backtest-statistics", json=series), 422, pointer="/var/1")
