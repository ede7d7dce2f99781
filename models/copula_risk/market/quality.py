"""A history's coverage and faults, series by series, before anything is fitted."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from copula_risk.arrays import BoolArray, IntArray
from copula_risk.errors import InputError, Notice, merged
from copula_risk.market import alignment
from copula_risk.market.checks import findings
from copula_risk.market.checks.findings import Finding
from copula_risk.market.checks.spacing import spacing_warnings
from copula_risk.market.curves.forwards import forward_history
from copula_risk.market.filling.listings import MIN_OWN_CHANGES
from copula_risk.market.history import History, Kind
from copula_risk.market.observed import latest_rows
from copula_risk.market.screening import Screened
from copula_risk.market.selection import Selection
from copula_risk.market.spec import WindowSpec


@dataclass(frozen=True)
class SeriesQuality:
    """`missing` and `longest_gap` count rows between its first and last values. `coverage` is of all."""

    kind: Kind
    first_date: str | None
    last_date: str | None
    values: int
    missing: int
    longest_gap: int
    coverage: float
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class HistoryQuality:
    """`warnings` gathers the findings by code, and adds those about the rows and the curves."""

    rows: int
    first_date: str | None
    last_date: str | None
    series: Mapping[str, SeriesQuality]
    warnings: tuple[Notice, ...]


def history_quality(history: History) -> HistoryQuality:
    """Whatever would make a request refuse a series is a finding here, under the refusal's code."""
    present = ~np.isnan(history.values)
    rows = np.flatnonzero(present.any(axis=1))
    found, warnings = list(_coverage_findings(history, present)), list[Notice]()
    if len(rows) > 1:
        selection = Selection(history, WindowSpec(gaps="fill"), range(len(history.names)), (), {}, rows)
        screened = Screened.of(selection)
        found += screened.findings()
        for column, row, error in screened.levels.impossible():
            name = history.names[column]
            found.append(Finding(error.code, "warning", name, error.message, date=history.row_label(row)))
        warnings = [*spacing_warnings(history, rows), *_curve_warnings(history, present)]

    by_series: dict[str, list[Finding]] = {name: [] for name in history.names}
    for finding in sorted(found, key=lambda each: each.date or ""):
        by_series[finding.series].append(finding)
    present = present[rows] if len(rows) else present
    counts, first, last = present.sum(axis=0), present.argmax(axis=0), alignment.last_rows(present)
    latest, places = latest_rows(present), np.arange(len(present))[:, None]
    gaps = np.where((latest >= 0) & (places <= last), places - latest, 0)

    def date(row: int) -> str | None:
        return None if history.dates is None else str(history.dates[row])

    series = {
        name: SeriesQuality(
            kind=history.kinds[at],
            first_date=date(rows[first[at]]) if count else None,
            last_date=date(rows[last[at]]) if count else None,
            values=count,
            missing=missing,
            longest_gap=longest,
            coverage=count / len(present),
            findings=tuple(by_series[name]),
        )
        for at, (name, count, missing, longest) in enumerate(
            zip(
                history.names,
                counts.tolist(),
                (gaps > 0).sum(axis=0).tolist(),
                gaps.max(axis=0).tolist(),
                strict=True,
            )
        )
    }
    return HistoryQuality(
        history.rows, date(0), date(-1), series, merged([*warnings, *findings.as_warnings(found)])
    )


def _coverage_findings(history: History, present: BoolArray) -> Iterator[Finding]:
    last, counts = alignment.last_rows(present), present.sum(axis=0)
    for column in np.flatnonzero(alignment.stopped(history, last)).tolist():
        error = alignment.stop_refusal(history, column, last[column])
        date = history.row_label(last[column]) if counts[column] else None
        yield Finding(error.code, "warning", history.names[column], error.message, date=date)
    starts: IntArray = present.argmax(axis=0)
    for column in np.flatnonzero(
        starts > present.any(axis=1).argmax() + alignment.LONGEST_CLOSURE_ROWS
    ).tolist():
        name, date, few = (
            history.names[column],
            history.row_label(starts[column]),
            counts[column] <= MIN_OWN_CHANGES,
        )
        message = f"Series '{name}' begins on {date}, with {counts[column]:,} values"
        message += ", too few to model without a proxy." if few else "; earlier days can be filled."
        yield Finding("short_history", "warning" if few else "info", name, message, date=date)


def _curve_warnings(history: History, present: BoolArray) -> Iterator[Notice]:
    for curve, spec in history.curves.items():
        rows = np.flatnonzero(present[:, [history.names.index(name) for name in spec.pillars]].all(axis=1))
        try:
            yield from forward_history(history, curve, rows)[1] if len(rows) > 3 else ()
        except InputError as error:
            yield Notice(error.code, error.message, series=tuple(spec.series), severity="warning")
