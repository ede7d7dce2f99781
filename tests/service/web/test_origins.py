"""Pages of other sites, as browsers send their requests with and without Sec-Fetch-Site."""

import pytest

from tests.support.service import answer, problem

FILL = {"trades": [{"asset": "USD", "quantity": 1}], "force": True}


@pytest.mark.parametrize(
    "origin", ["http://other.example", "null", "http://127.0.0.1", "http://127.0.0.1:1", ""]
)
def test_a_foreign_origin_alone_is_refused(client, origin):
    for method, path in (("POST", "/v1/books/none/trades"), ("DELETE", "/v1/books/none")):
        problem(
            client.request(method, path, json=FILL, headers={"Origin": origin}), 403, "origin_not_allowed"
        )


def test_the_console_and_plain_clients_get_through(server, client):
    behind_a_proxy = {"Origin": "https://risk.example", "Sec-Fetch-Site": "same-origin"}
    for headers in ({}, {"Origin": server.url}, behind_a_proxy):
        problem(client.post("/v1/books/none/trades", json=FILL, headers=headers), 404, "book_not_found")
    answer(client.get("/v1/catalog", headers={"Origin": "http://other.example"}))
