"""A result in words and a small table, for a terminal, a notebook or a report to lay out."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from html import escape
from typing import Any

import pandas as pd
from pydantic import BaseModel

from copula_risk.analysis.model_report import ModelReport
from copula_risk.analysis.risk import RiskReport
from copula_risk.backtest.report import Backtest, Level
from copula_risk.backtest.statistics.coverage import TrafficLight
from copula_risk.errors import Notice, listed, merged
from copula_risk.files.histories import FileAccount, HistoryReading
from copula_risk.library.data import describe_history
from copula_risk.library.inputs import Inputs
from copula_risk.portfolio.spec import Portfolio

# They would move a terminal's cursor, or turn the text around.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_DATE_FORMATS = {
    "dmy": "day first",
    "mdy": "month first",
    "excel_serial": "as Excel serials",
    "unix_time": "as Unix times",
}
_LAYOUTS = {
    "wide": "a column for each series",
    "ohlc": "an instrument's fields",
    "multi_header": "several header rows",
    "long": "long format",
}
_FILES_SHOWN = 3
_ROWS_SHOWN = 60


def printable(text: str) -> str:
    return _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)


@dataclass(frozen=True)
class Amounts:
    """How to write amounts: as percentages if the portfolio has only weights, else in money."""

    as_percent: bool
    currency: str | None
    scale: float  # of a typical amount, which gets four significant digits

    @classmethod
    def of(cls, portfolio: Portfolio | None, scale: float) -> "Amounts":
        if portfolio is None:
            return cls(False, None, scale)
        weighted = all(getattr(position, "weight", None) is not None for position in portfolio.positions)
        return cls(weighted and portfolio.value is None, portfolio.currency, scale)

    @property
    def decimals(self) -> int:
        scale = abs(self.scale) * (100 if self.as_percent else 1)
        return min(max(3 - math.floor(math.log10(scale or 1)), 0), 12)

    def __call__(self, amount: float, more_digits: int = 0) -> str:
        return f"{amount:,.{self.decimals + more_digits}{'%' if self.as_percent else 'f'}}"


@dataclass(frozen=True, repr=False)
class Summary:
    title: str
    facts: Sequence[tuple[str, str]]
    table: Sequence[Sequence[str]]  # the header, then the rows
    remarks: Sequence[str]
    warnings: Sequence[Notice]
    amounts: Amounts
    details: Sequence[Sequence[str]] = ()  # a second table, for the terminal

    def remarking(self, remarks: Sequence[str], warnings: Sequence[Notice]) -> "Summary":
        return replace(self, remarks=(*self.remarks, *remarks), warnings=merged((*self.warnings, *warnings)))

    def __contains__(self, text: str) -> bool:
        return text in self.as_text()

    def __repr__(self) -> str:
        return self.as_text()

    def _repr_html_(self) -> str:
        return self.as_html()

    def as_text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.table, strict=True)]
        rows = ["  ".join(map(str.rjust, row, widths)) for row in self.table]
        facts = [f"{label}: {text}" for label, text in self.facts]
        warnings = [f"{label_of(each)}: {each.message}" for each in self.warnings]
        return "\n".join(map(printable, [self.title, *facts, "", *rows, "", *self.remarks, *warnings]))

    def as_html(self) -> str:
        facts = "<br>".join(f"<b>{label}</b> {as_markup(text)}" for label, text in self.facts)
        notes = [*self.remarks, *(f"{label_of(each)}: {each.message}" for each in self.warnings)]
        paragraphs = "<br>".join(map(as_markup, notes))
        return f"<h4>{as_markup(self.title)}</h4><p>{facts}</p>{html_table(self.table)}<p>{paragraphs}</p>"


def label_of(warning: Notice) -> str:
    return "Warning" if warning.severity == "warning" else "Note"


def as_markup(text: str) -> str:
    return escape(printable(text))


def html_table(rows: Sequence[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{as_markup(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line(row, "td") for row in rows[1:])
    return f"<table><thead>{line(rows[0], 'th')}</thead><tbody>{body}</tbody></table>"


def percent(confidence: float) -> str:
    return f"{100 * confidence:.10g}%"


def as_rows(frame: pd.DataFrame, number: Callable[[float], str] | None = None) -> list[list[str]]:
    """The header and the first rows of a table, as text."""

    def text(cell: object) -> str:
        if not isinstance(cell, float):
            return "" if cell is None else str(cell)
        if math.isnan(cell):
            return ""
        return number(cell) if number else f"{cell:,.0f}" if abs(cell) >= 1e4 else f"{cell + 0.0:,.5g}"

    rows = [list(map(text, row)) for row in frame.head(_ROWS_SHOWN).itertuples()]
    if (hidden := len(frame) - len(rows)) > 0:
        rows.append([f"and {hidden:,} more", *[""] * frame.shape[1]])
    return [[str(frame.index.name or ""), *map(str, frame.columns)], *rows]


def summary_of(
    inputs: Inputs, title: str, as_of: str | None, model: str | None, table: Sequence[Sequence[str]]
) -> Summary:
    facts = _data_facts(inputs)
    facts += [("Portfolio", _positions(inputs.portfolio))] if inputs.portfolio else []
    facts += [("Model", model)] if model else []
    title += f" as of {as_of}" if as_of else ""
    return Summary(title, facts, table, (), inputs.warnings, Amounts.of(inputs.portfolio, 1.0))


def model_summary(reading: HistoryReading, report: ModelReport, parameters: pd.DataFrame) -> Summary:
    inputs = Inputs(reading.history, reading.files, None, reading.warnings)
    model = f"{describe_model(report.model)}; fitted to {report.fitted_days or report.days:,} days"
    shown = parameters.loc[:, parameters.fillna(0).any()]
    summary = summary_of(inputs, "Fitted model", report.as_of, model, as_rows(shown, "{:.4g}".format))
    numbers = {**(report.copula.parameters if report.copula else {}), **report.parameters}
    numbers |= {"log-likelihood": report.log_likelihood, "AIC": report.aic, "BIC": report.bic}
    stated = [f"{name} {value:.6g}" for name, value in numbers.items() if isinstance(value, float)]
    return summary.remarking([f"Jointly: {', '.join(stated)}."] * bool(stated), report.warnings)


def risk_summary(inputs: Inputs, report: RiskReport) -> Summary:
    amounts = Amounts.of(inputs.portfolio, max(abs(figure.var) for figure in report.risk))
    simulated = all(figure.var_se is not None for figure in report.risk)
    table = [["Confidence", "VaR", "ES", *(["VaR error", "ES error"] if simulated else [])]]
    for figure in report.risk:
        errors = [f"± {amounts(error or 0, 1)}" for error in (figure.var_se, figure.es_se) if simulated]
        table.append([percent(figure.confidence), amounts(figure.var), amounts(figure.es), *errors])
    worth = "" if amounts.as_percent else f", worth {amounts(report.portfolio_value)}"
    unit = (
        "as shares of the portfolio"
        if amounts.as_percent
        else f"in {amounts.currency or 'the money of the positions'}"
    )
    return Summary(
        title=f"{report.horizon_days}-day VaR and ES" + (f" as of {report.as_of}" if report.as_of else ""),
        facts=[
            *_data_facts(inputs),
            ("Portfolio", _positions(inputs.portfolio) + worth),
            (
                "Model",
                describe_model(report.model)
                + (f"; {report.simulation.paths:,} paths" if report.simulation else ""),
            ),
        ],
        table=table,
        remarks=[
            f"Losses are positive, {unit}." + " The errors are the simulation's standard errors." * simulated
        ],
        warnings=merged((*inputs.warnings, *report.warnings)),
        amounts=amounts,
    )


def backtest_summary(inputs: Inputs, report: Backtest) -> Summary:
    window = f"a window of {report.model.window:,} days" if report.model.window else "an expanding window"
    refits = "daily" if report.refit_every == 1 else f"every {report.refit_every:,} days"
    span = "" if report.dates is None else f", {report.dates[0]} to {report.dates[-1]}"
    amounts = Amounts.of(inputs.portfolio, max(map(abs, report.levels[0].var)))
    worth = (
        f", weights of {inputs.portfolio.value:,.10g}" if inputs.portfolio and inputs.portfolio.value else ""
    )
    columns = [_level_column(level, amounts) for level in report.levels]
    return Summary(
        title=f"Backtest of {report.horizon_days}-day VaR: {report.forecasts:,} forecasts{span}",
        facts=[
            *_data_facts(inputs),
            ("Portfolio", _positions(inputs.portfolio) + worth),
            ("Model", f"{describe_model(report.model, without=['window'])}; refitted {refits} on {window}"),
        ],
        table=[[label, *(column[label] for column in columns)] for label in columns[0]],
        remarks=[f"{percent(level.confidence)}: {level.verdict.reason}" for level in report.levels],
        warnings=merged((*inputs.warnings, *report.warnings)),
        amounts=amounts,
    )


def _level_column(level: Level, amounts: Amounts) -> dict[str, str]:
    tests = level.tests
    return {
        "Confidence": percent(level.confidence),
        "Verdict": level.verdict.outcome,
        "Exceedances": f"{level.exceedances:,}",
        "Expected": f"{level.expected_exceedances:,.1f}",
        "Traffic light": _zone(tests.traffic_light),
        "Traffic light, last 250": _zone(tests.traffic_light_250),
        "Kupiec, p": p_value(tests.kupiec.p_value),
        "Independence, p": p_value(tests.christoffersen_independence.p_value),
        "Dynamic quantile, p": p_value(tests.dynamic_quantile.p_value),
        "McNeil-Frey (ES), p": p_value(tests.mcneil_frey.p_value),
        "Mean VaR": amounts(math.fsum(level.var) / len(level.var)),
    }


def _zone(light: TrafficLight) -> str:
    return light.zone or "n/a"


def p_value(value: float | None) -> str:
    return "n/a" if value is None else "<0.001" if value < 0.001 else f"{value:.3f}"


def _data_facts(inputs: Inputs) -> list[tuple[str, str]]:
    files = [account for account in inputs.files if account.file or account.format != "frame"]
    lines = [_file(account) for account in files[:_FILES_SHOWN]]
    lines += [f"and {len(files) - _FILES_SHOWN} more"] * (len(files) > _FILES_SHOWN)
    return [*(("File", line) for line in lines), ("History", describe_history(inputs.history))]


def _file(account: FileAccount) -> str:
    parts = [
        account.sheet and f"sheet '{account.sheet}'",
        _LAYOUTS[account.layout],
        account.field and f"'{account.field}' read",
        account.date_format in _DATE_FORMATS and f"dates {_DATE_FORMATS[str(account.date_format)]}",
        account.decimal == "comma" and "decimal commas",
    ]
    return f"{account.file or 'standard input'}: {', '.join(part for part in parts if part)}"


def _positions(portfolio: Portfolio | None) -> str:
    assert portfolio is not None
    count = len(portfolio.positions)
    names = dict.fromkeys(each.id or getattr(each, "asset", each.type) for each in portfolio.positions)
    return f"{count:,} position{'s' * (count > 1)}: {listed(names)}"


def describe_model(spec: BaseModel, without: Sequence[str] = ()) -> str:
    """Every part, since naming one of them changes the defaults of others."""
    fields = spec.model_dump(mode="json", exclude_none=True, exclude=set(without))
    first = {
        name: fields.pop(name) for name in ("method", "margins", "copula", "estimation") if name in fields
    }
    return "; ".join(_parts(first | fields))


def _parts(fields: Mapping[str, Any]) -> Iterator[str]:
    for name, value in fields.items():
        if name in ("overrides", "proxies", "ignore", "parameters"):
            yield f"{name} ({len(value):,})"
        elif isinstance(value, Mapping):
            yield f"{name} ({', '.join(_parts(value))})"
        elif isinstance(value, list):
            yield f"{name} ({'; '.join(', '.join(_parts(each)) for each in value)})"
        elif value is not False:
            yield name if value is True else f"{name} {value}"
