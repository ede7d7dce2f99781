"""A report as tables, which the page and the workbook both lay out."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from copula_risk.limits.closes import ClosedLimit, RunningBacktest
from copula_risk_service.books.report.contents import DailyReport

Style = Literal["money", "share", "multiple", "number", "count"]

_MEASURES = {"var": "VaR", "es": "ES", "relative_var": "Relative VaR", "dv01": "DV01"}
_STYLE_OF_UNIT: dict[str, Style] = {"currency": "money", "nav": "share", "reference": "multiple"}


class Figure(NamedTuple):
    value: float
    style: Style = "money"


Cell = str | Figure | None


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""


def summary(report: DailyReport) -> Table:
    rows: list[Sequence[Cell]] = [
        ("Book", report.book),
        ("Date", report.date),
        ("Basis", basis(report)),
        ("Currency", report.currency),
        ("Positions", Figure(report.positions, "count")),
        ("Value", Figure(report.value)),
        ("Net asset value", Figure(report.nav)),
        ("VaR, 99%, one day", Figure(report.var)),
        ("ES, 99%, one day", Figure(report.es)),
    ]
    if (close := report.close) is not None:
        rows += [
            ("The day's P&L", Figure(close.pnl)),
            ("Actual P&L", _figure(close.actual_pnl)),
            ("VaR exceeded", "yes" if close.exceeded or close.actual_exceeded else "no"),
        ]
    rows += [("Revision", Figure(report.revision, "count")), ("Model id", report.model_id)]
    return Table("Summary", (), [*rows, ("Model", report.model.model_dump_json(exclude_none=True))])


def basis(report: DailyReport) -> str:
    if (close := report.close) is None:
        return "The book as it stands, not a close"
    again = "" if close.supersedes is None else f", superseding close {close.supersedes}"
    return f"Close {close.number}{again}, made by {close.caller} at {close.time:%Y-%m-%d %H:%M} UTC"


def var_change(report: DailyReport) -> Table:
    rows: list[Sequence[Cell]] = []
    if (close := report.close) is not None:
        rows = [
            ("The day before", Figure(close.forecast_var)),
            ("Trades", Figure(close.var_change.trades)),
            ("Prices and volatility", Figure(close.var_change.market)),
            ("Refit of the model", Figure(close.var_change.refit)),
            ("Now", Figure(close.var)),
        ]
    return Table(
        "Change in VaR", ("", "VaR"), rows, "" if rows else "Only a close has a change since the day before."
    )


def limits(report: DailyReport) -> Table:
    def row(usage: ClosedLimit) -> Sequence[Cell]:
        style, lasting = _STYLE_OF_UNIT[usage.unit], usage.days_in_breach
        figures = Figure(usage.current, style), Figure(usage.limit, style), Figure(usage.utilisation, "share")
        status = f"{usage.status}, day {lasting}" if usage.status == "breach" and lasting else usage.status
        scope = "".join(f" · {tag}: {value}" for tag, value in report.limit_tags.get(usage.name, {}).items())
        return usage.name, _measure(usage) + scope, *figures, status

    return Table(
        "Limits", ("Limit", "Measure", "Current", "Allowed", "Used", "Status"), [*map(row, report.limits)]
    )


def contributions(report: DailyReport) -> Table:
    rows = [
        (
            " · ".join([each.name, *each.tags.values()]),
            Figure(each.value),
            Figure(each.component_var),
            Figure(each.component_var / report.var, "share") if report.var > 0 else None,
            Figure(each.component_es),
        )
        for each in report.contributions
    ]
    note = "Components of the one-day 99% figures. A negative one is a hedge." if rows else "There are none."
    return Table("Largest contributions", ("Position", "Value", "VaR", "Share", "ES"), rows, note)


def sensitivities(report: DailyReport, most_series: int | None = None) -> Table:
    rows: list[Sequence[Cell]] = []
    note = "The gain for the move named."
    if (total := report.sensitivities) is not None:
        series = sorted(total.series.items(), key=lambda each: -abs(each[1].cash_delta))
        rows += [(name, "Delta, +1%", Figure(each.cash_delta / 100)) for name, each in series[:most_series]]
        curved = [(name, "Gamma", Figure(each.gamma, "number")) for name, each in series if each.gamma]
        rows += curved[:most_series]
        rows += [(name, "DV01, +1 bp", Figure(each.dv01)) for name, each in total.curves.items()]
        whole = {"CS01, +1 bp": total.cs01, "Vega, +1 point": total.vega, "Theta, one day": total.theta}
        rows += [("Whole book", name, Figure(value)) for name, value in whole.items() if value]
        if most_series is not None and len(series) > most_series:
            note += f" The largest {most_series} of {len(series):,} series; the workbook has them all."
    return Table("Sensitivities", ("To", "Measure", "Amount"), rows, note)


def stress(report: DailyReport) -> Table:
    rows = [
        (
            each.name,
            f"Limit {each.limit}"
            if each.limit
            else " to ".join(dict.fromkeys(filter(None, [each.start, each.end]))),
            Figure(each.pnl),
            Figure(each.pnl / report.nav, "share") if report.nav > 0 else None,
        )
        for each in report.stress
    ]
    note = "The worst periods are those of the model's window, replayed on these positions."
    return Table("Stress results", ("Test", "Source", "P&L", "Of NAV"), rows, note)


def backtests(report: DailyReport) -> Table:
    def row(name: str, backtest: RunningBacktest) -> Sequence[Cell]:
        counts = backtest.forecasts, backtest.exceedances, backtest.exceedances_250
        zone = backtest.tests.traffic_light_250.zone or backtest.tests.traffic_light.zone or ""
        return name, *(Figure(each, "count") for each in counts), zone, backtest.verdict.outcome

    found = {"Hypothetical": report.backtest, "Actual": report.actual_backtest}
    rows = [row(name, each) for name, each in found.items() if each is not None]
    note = "No day has been closed yet." if report.backtest is None else report.backtest.verdict.reason
    return Table("Backtest", ("P&L", "Days", "Exceedances", "Last 250", "Zone", "Verdict"), rows, note)


def days(report: DailyReport) -> Table:
    rows = [
        (
            day.date,
            Figure(day.pnl),
            _figure(day.actual_pnl),
            Figure(day.forecast_var),
            "yes" if day.exceeded else "",
        )
        for day in report.days
    ]
    return Table("P&L against VaR", ("Date", "P&L", "Actual P&L", "VaR", "Exceeded"), rows)


def problems(report: DailyReport) -> Table:
    ordered = sorted(report.warnings, key=lambda each: each.severity != "warning")
    rows = [(each.severity, each.code, each.message) for each in ordered]
    return Table(
        "Data problems and warnings", ("Severity", "Code", "Message"), rows, "" if rows else "There are none."
    )


def all_tables(report: DailyReport) -> Iterator[Table]:
    for table in (
        summary,
        var_change,
        limits,
        contributions,
        sensitivities,
        stress,
        backtests,
        days,
        problems,
    ):
        yield table(report)


def _measure(usage: ClosedLimit) -> str:
    words = [_MEASURES.get(usage.measure) or usage.measure.replace("_", " ").capitalize()]
    if usage.confidence is not None:
        words.append(f"{100 * usage.confidence:g}%")
    if usage.horizon_days is not None:
        words.append("one day" if usage.horizon_days == 1 else f"{usage.horizon_days} days")
    if usage.largest is not None:
        words.append(f"in {usage.largest}")
    return ", ".join(words) + ", of NAV" * (usage.unit == "nav")


def _figure(value: float | None) -> Figure | None:
    return None if value is None else Figure(value)
