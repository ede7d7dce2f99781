"""A backtest as one HTML file that needs nothing else, and as a CSV."""

import re
from importlib.metadata import version
from importlib.resources import files
from string import Template
from typing import Any, cast

from copula_risk.backtest.report import Backtest, Level
from copula_risk.backtest.statistics.record import Significance
from copula_risk.library.results import BacktestResult
from copula_risk.library.summaries import Amounts, as_markup, html_table, p_value, percent, printable
from copula_risk.portfolio.spec import Portfolio
from copula_risk_service.cli.flags import in_flags

_TEST_NAMES = {
    "binomial": "Binomial",
    "kupiec": "Kupiec",
    "christoffersen_independence": "Christoffersen independence",
    "mcneil_frey": "McNeil-Frey (ES)",
    "acerbi_szekely": "Acerbi-Székely (ES)",
    "acerbi_szekely_conditional": "Acerbi-Székely, conditional (ES)",
    "du_escanciano": "Du-Escanciano (ES)",
    "du_escanciano_conditional": "Du-Escanciano, conditional (ES)",
}
_MOST_PARAMETERS = 4
_MOST_ROWS = 10  # of the worst days
_MOST_POSITIONS = 50


def csv_report(result: BacktestResult) -> str:
    """A row for each forecast, with the copula's parameters. Only their headers hold the user's names."""
    daily, path = result.daily, result._report.copula_path
    daily = daily.astype({name: int for name in daily if name.startswith("exceeded")})
    for name, values in path.parameters.items() if path else ():
        daily[_spreadsheet_text(f"copula_{name}")] = values
    return str(daily.to_csv(lineterminator="\n"))


def _spreadsheet_text(header: str) -> str:
    """A spreadsheet may split at commas or semicolons, and run a piece that starts like a formula."""
    return re.sub(r"""(?<=[,;])([\s"]*)(?=[-=+@])""", r"\1'", printable(header))


def html_report(result: BacktestResult) -> str:
    from plotly.offline import get_plotlyjs

    report, summary = result._report, result._summary
    page = Template(files(__package__).joinpath("report.html").read_text(encoding="utf-8"))
    warnings = "".join(f"<li>{as_markup(in_flags(notice.message))}</li>" for notice in summary.warnings)
    return page.substitute(
        title=as_markup(summary.title),
        facts="".join(f"<dt>{label}</dt><dd>{as_markup(text)}</dd>" for label, text in summary.facts),
        verdicts="".join(map(_verdict, report.levels)),
        warnings=warnings and f'<section class="warnings"><h2>Warnings</h2><ul>{warnings}</ul></section>',
        chart=_chart(result.figure(), "pnl"),
        dependence=_dependence(report),
        tests=_tests(report),
        worst=_worst_days(report, summary.amounts),
        positions=_positions(cast(Portfolio, result._inputs.portfolio)),
        model=as_markup(report.model.model_dump_json()),
        version=version("copula-risk"),
        plotly=get_plotlyjs(),
    )


def _chart(figure: Any, name: str) -> str:
    config = {"displayModeBar": False, "responsive": True}
    return str(
        figure.to_html(
            full_html=False,
            include_plotlyjs=False,
            div_id=name,
            config=config,
            default_height=figure.layout.height,
        )
    )


def _verdict(level: Level) -> str:
    lights = ""
    for label, light in (
        ("All days", level.tests.traffic_light),
        ("Last 250", level.tests.traffic_light_250),
    ):
        if light.zone:
            multiplier = f", multiplier {light.multiplier:.2f}" if light.multiplier else ""
            lights += f'<span class="light {light.zone}">{label}: {light.zone}{multiplier}</span>'
    outcome = level.verdict.outcome
    reason = level.verdict.reason.split("expected. ", 1)[-1]  # the count has a line of its own
    return (
        f'<article><h2>VaR {percent(level.confidence)}<span class="badge {outcome}">{outcome}</span></h2>'
        f"<p><b>{level.exceedances:,}</b> exceedances, {level.expected_exceedances:,.1f} expected</p>"
        f'<p>{lights}</p><p class="note">{as_markup(reason)}</p></article>'
    )


def _dependence(report: Backtest) -> str:
    from copula_risk.library.charts import parameter_charts

    if report.copula_path is None or not report.copula_path.parameters:
        return ""
    charts = parameter_charts(report, report.copula_path, _MOST_PARAMETERS)
    panels = "".join(
        f"<figure><figcaption>{as_markup(name)}</figcaption>{_chart(chart, f'parameter-{place}')}</figure>"
        for place, (name, chart) in enumerate(charts.items())
    )
    note = "The copula's parameters on each day. A matrix is shown by its mean over the pairs, then by pair."
    heading = f'<h2>Dependence through time</h2><p class="note">{note}</p>'
    return f'<section>{heading}<div class="halves">{panels}</div></section>'


def _tests(report: Backtest) -> str:
    rows = [["Test", *(f"p at {percent(level.confidence)}" for level in report.levels)]]
    reasons: dict[str, None] = {}
    for name, first in vars(report.levels[0].tests).items():
        if isinstance(first, Significance):
            tests = [getattr(level.tests, name) for level in report.levels]
            label = _TEST_NAMES.get(name, name.replace("_", " ").capitalize())
            rows.append([label, *(p_value(test.p_value) for test in tests)])
            reasons |= {f"{label}: {test.reason}": None for test in tests if test.p_value is None}
    return html_table(rows) + "".join(f'<p class="note">{as_markup(reason)}</p>' for reason in reasons)


def _worst_days(report: Backtest, amounts: Amounts) -> str:
    level = max(report.levels, key=lambda level: level.confidence)
    days = sorted(level.exceedance_indices, key=lambda day: report.pnl[day] + level.var[day])[:_MOST_ROWS]
    if not days:
        return f'<p class="note">No loss exceeded the {percent(level.confidence)} VaR.</p>'
    rows = [
        [
            report.dates[day] if report.dates else str(day + 1),
            *map(amounts, (-report.pnl[day], level.var[day], level.es[day])),
        ]
        for day in days
    ]
    return html_table(
        [["Day", "Loss", f"VaR {percent(level.confidence)}", f"ES {percent(level.confidence)}"], *rows]
    )


def _positions(portfolio: Portfolio) -> str:
    rows = [["Position", "Type", "Size"]]
    for place, position in enumerate(portfolio.positions[:_MOST_POSITIONS], 1):
        sizes = [
            f"{name} {size:,.10g}"
            for name in position.size_fields
            if (size := getattr(position, name)) is not None
        ]
        rows.append(
            [
                position.id or getattr(position, "asset", f"#{place}"),
                position.type.replace("_", " "),
                ", ".join(sizes),
            ]
        )
    more = len(portfolio.positions) - _MOST_POSITIONS
    return html_table(rows) + (f'<p class="note">And {more:,} more.</p>' if more > 0 else "")
