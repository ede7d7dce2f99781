"""Reading a file of 500 assets by 5,000 days, beside pandas told everything about it."""

import io

import numpy as np
import pandas as pd

from benchmarks.harness import markdown_table, median_seconds, one_core
from copula_risk.files.histories import SourceFile, read_history

ASSETS, DAYS = 500, 5_000


def main() -> None:
    steps = np.random.default_rng(0).normal(0, 0.01, (DAYS, ASSETS))
    days = pd.bdate_range("2000-01-03", periods=DAYS, name="date")
    full = pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), days, [f"S{n}" for n in range(ASSETS)])
    cents = full.round(2)
    german = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y"}
    rows = []
    for label, frame, form in (
        ("CSV, 17 digits", full, {}),
        ("CSV, cents", cents, {}),
        ("CSV, semicolons and decimal commas", cents, german),
    ):
        content = frame.to_csv(**form).encode()

        def ours(content=content):
            return read_history([SourceFile(content)]).history.values

        def peer(content=content, form=form):
            return pd.read_csv(io.BytesIO(content), index_col=0, parse_dates=True, **form).to_numpy()

        with one_core():
            seconds, peer_seconds = median_seconds(ours, 3), median_seconds(peer, 3)
        exact = ["yes" if np.array_equal(read(), frame) else "no" for read in (ours, peer)]
        rows.append(
            [label, f"{len(content) / 1e6:.0f}", f"{seconds:.2f}", f"{seconds / peer_seconds:.1f}", *exact]
        )
    print(markdown_table(["File", "MB", "Seconds", "Over pandas", "Exact", "pandas exact"], rows))


if __name__ == "__main__":
    main()
