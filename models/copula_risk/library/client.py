"""The library's calls over HTTP, and what only a service has: stored histories, books and jobs."""

from typing import Any, Self
from urllib.parse import quote

import pandas as pd

from copula_risk.errors import InputError
from copula_risk.library.arguments import given_fields
from copula_risk.library.backend import Fields, Progress
from copula_risk.library.calls import Calls
from copula_risk.library.connection import Connection, Job, idempotent
from copula_risk.library.data import Data, reading_of
from copula_risk.library.model import Model
from copula_risk.library.remote import RemoteBackend

Trades = Fields | list[Fields]


class Client(Calls):
    """The same arguments and results as the library's functions, calculated by the service at `url`.

    A request that finds the service busy or out of reach is sent up to `retries` times more, and never so
    that a trade could be booked twice. `timeout` is in seconds. Faults of the input raise `InputError`, and
    all others `ClientError`.
    """

    def __init__(
        self, url: str, api_key: str | None = None, *, timeout: float = 330.0, retries: int = 4
    ) -> None:
        self._connection = Connection(url, api_key, timeout, retries)
        super().__init__(RemoteBackend(self._connection))

    def store_history(self, data: Data, *, kind: str | None = None, unit: str | None = None) -> str:
        """Keep a history on the service, and give its `history_id`."""
        history = reading_of(data, kind, unit).history.to_spec()
        return str(self._connection.send("POST", "v1/histories", history).json()["id"])

    def book(self, name: str) -> "Book":
        """A stored book, or one to be made with `put`."""
        return Book(self._connection, name)

    def books(self) -> list[dict[str, Any]]:
        return list(self._connection.send("GET", "v1/books").json()["books"])

    def submit(self, route: str, body: Fields) -> Job:
        """Start any request of the HTTP API as a job, such as one to `/v1/backtest-comparisons`."""
        return self._connection.submit(route.lstrip("/"), given_fields(body))

    def job(self, job_id: str) -> Job:
        return Job(self._connection, quote(job_id, safe=""))

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Book:
    """A book on a service. Arguments are the fields of the HTTP API, and the answers are its own."""

    def __init__(self, connection: Connection, name: str) -> None:
        self._connection, self.name, self._path = connection, name, f"v1/books/{quote(name, safe='')}"

    def put(self, model: Model | None = None, **fields: Any) -> dict[str, Any]:
        """Make the book or change it: its `portfolio`, its `limits`, or a `model` that the client fitted."""
        if model is not None:
            if model.id is None:
                raise InputError("invalid_request", "A book needs a model from 'Client.fit'.", "/model_id")
            fields["model_id"] = model.id
        # Sent twice, it could undo a trade that was booked in between.
        return dict(self._connection.send("PUT", self._path, given_fields(fields), repeatable=False).json())

    def get(self) -> dict[str, Any]:
        """The positions, and how much of each limit they use."""
        return dict(self._connection.send("GET", self._path).json())

    def delete(self) -> None:
        self._connection.send("DELETE", self._path, repeatable=False)

    def check(self, trades: Trades, **fields: Any) -> dict[str, Any]:
        """The decision on some trades. It is logged, and nothing is booked."""
        return self._propose("checks", trades, fields, {})

    def trade(self, trades: Trades, *, key: str | None = None, **fields: Any) -> dict[str, Any]:
        """Book the trades if they pass. With your own `key`, a later call cannot book them again either."""
        return self._propose("trades", trades, fields, idempotent(key))

    def decisions(self) -> pd.DataFrame:
        """The whole log, oldest first."""
        entries, after = list[dict[str, Any]](), 0
        while True:
            query = {"after": after, "limit": 1000}
            page = self._connection.send("GET", f"{self._path}/decisions", query=query).json()
            entries += page["decisions"]
            if (after := page["next_after"]) is None:
                return pd.DataFrame(entries)

    def close(
        self, data: Data | None = None, *, progress: Progress | None = None, **fields: Any
    ) -> dict[str, Any]:
        """Close the days of some dated prices, or of a stored `history_id`. It is safe to repeat."""
        if data is not None:
            rows = reading_of(data, "prices", None).history.to_spec()
            fields["rows"] = {"dates": rows.dates, "series": rows.series}
        return self._connection.submit(f"{self._path}/closes", given_fields(fields)).result(progress)

    def closes(self) -> pd.DataFrame:
        """By date: the P&L, the VaR that stood before it, and whether that was exceeded."""
        closes = self._connection.send("GET", f"{self._path}/closes").json()["closes"]
        frame = pd.DataFrame(closes, pd.DatetimeIndex([each["date"] for each in closes], name="date"))
        return frame.drop(columns="date", errors="ignore")

    def report(self, format: str = "html", date: str | None = None) -> bytes:
        """The day's report as a file: `html`, `xlsx` or `json`."""
        return self._connection.send(
            "GET", f"{self._path}/report", query={"format": format, "date": date}
        ).content

    def __repr__(self) -> str:
        return f"<Book {self.name!r}>"

    def _propose(self, route: str, trades: Trades, fields: Fields, headers: dict[str, str]) -> dict[str, Any]:
        body = given_fields({**fields, "trades": trades if isinstance(trades, list | tuple) else [trades]})
        return dict(self._connection.send("POST", f"{self._path}/{route}", body, headers=headers).json())
