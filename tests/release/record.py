"""Freeze what main offers, once, when it is released: `python -m tests.release.record release-3`."""

import gzip
import json
import sys
import tempfile
from pathlib import Path

import numpy as np

from copula_risk.market.ecb_sample import sample_history
from copula_risk_service.web.examples import examples
from tests.release.surface import surface
from tests.support.service import Server, answer

FIXTURES = Path(__file__).parents[1] / "fixtures"
_PAIR = {"positions": [{"asset": "USD", "value": 6e5}, {"asset": "GBP", "value": -4e5}]}


def frozen(release, part):
    return json.loads(gzip.decompress((FIXTURES / release / f"{part}.json.gz").read_bytes()))


def _hard_history():
    """A late listing, holidays, a tracker whose premium reverts, and a crawling peg."""
    sample, generator = sample_history(), np.random.default_rng(0)
    dates = sample.dates[-401:]
    series = dict(zip(sample.names, sample.values[-401:].T.copy(), strict=True))
    premium = np.convolve(generator.normal(0, 3e-4, 401), 0.7 ** np.arange(30))[:401]
    series["TRACKER"] = series["USD"] * np.exp(premium)
    series["CRAWL"] = np.exp(generator.normal(-5e-4, 4e-4, 401).cumsum())
    series["NOK"][:300] = series["JPY"][generator.choice(400, 15)] = np.nan
    values = {
        name: [None if np.isnan(value) else round(value, 9) for value in each.tolist()]
        for name, each in series.items()
    }
    return {"dates": dates.astype(str).tolist(), "series": values}


def _requests(catalog):
    """The examples, a hard book under the default, and then a small request for each part of a model."""
    for each in examples():
        yield f"{each.path.removeprefix('/v1/')}/{each.name}", each.operation.method, each.path, each.body
    history = _hard_history()
    held = [{"asset": name, "value": -3e6 if name == "USD" else 1e6} for name in history["series"]]
    for days in (1, 10):
        body = {"history": history, "portfolio": {"positions": held}, "horizon_days": days}
        yield f"hard-book/{days}", "POST", "/v1/risk", body
    models = {each["name"]: {"method": each["name"]} for each in catalog["methods"]}
    for family in catalog["copulas"]:
        for dynamics in family["dynamics"]:
            models[f"{family['name']}-{dynamics}"] = {
                "copula": {"family": family["name"], "dynamics": dynamics}
            }
    for field, kind in (("mean", "means"), ("volatility", "volatilities"), ("distribution", "innovations")):
        models |= {f"{field}-{each['name']}": {"margins": {field: each["name"]}} for each in catalog[kind]}
    for name, model in models.items():
        for days in (1, 5) if "auto" not in name else ():
            body = {"history_id": "sample", "portfolio": _PAIR, "model": model | {"window": 500}}
            yield (
                f"{name}/{days}",
                "POST",
                "/v1/risk",
                body | {"horizon_days": days, "simulation": {"paths": 4096}},
            )


def main(release):
    (FIXTURES / release).mkdir()  # fails if it exists: a release is never recorded again
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        client = server.client
        catalog = answer(client.get("/v1/catalog"))
        exchanges = {
            name: {"method": method, "path": path, "body": body}
            | {"answer": answer(client.request(method, path, json=body))}
            for name, method, path, body in _requests(catalog)
        }
        parts = {"openapi": answer(client.get("/openapi.json")), "catalog": catalog, "exchanges": exchanges}
    for part, content in (parts | {"surface": surface()}).items():
        (FIXTURES / release / f"{part}.json.gz").write_bytes(
            gzip.compress(json.dumps(content).encode(), mtime=0)
        )


if __name__ == "__main__":
    main(sys.argv[1])
