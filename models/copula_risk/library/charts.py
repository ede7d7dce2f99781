"""The results' charts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from copula_risk.analysis.explain.report import PnlHistogram
from copula_risk.backtest.copula_path import CopulaPath
from copula_risk.backtest.report import Backtest
from copula_risk.library.summaries import Amounts, as_markup, percent
from copula_risk.measures.tail import RiskFigure

_INK, _GRID, _PNL = "#1f2937", "#e8ebf0", "#a3aebf"
# From the highest confidence down. Distinct under the common kinds of colour blindness.
_LEVEL_COLOURS = ("#b4232c", "#d98a00", "#1f6fb2", "#0f8a6d", "#7a4fb0")
_PARAMETER_COLOUR = "#1f6fb2"
_MOST_BARS, _MOST_LINES = 40, 10


def backtest_chart(report: Backtest, amounts: Amounts) -> go.Figure:
    days = _days(report)
    digits = f",.{amounts.decimals}{'%' if amounts.as_percent else 'f'}"
    figure, dots = _figure(420), {"color": _PNL, "size": 4}
    figure.add_scatter(x=days, y=report.pnl, name="P&L", mode="markers", marker=dots, cliponaxis=False)
    marked: set[int] = set()
    for place, level in enumerate(sorted(report.levels, key=lambda level: -level.confidence)):
        colour, label = _LEVEL_COLOURS[place % len(_LEVEL_COLOURS)], percent(level.confidence)
        line = {"color": colour, "width": 1.4}
        figure.add_scatter(
            x=days,
            y=[-var for var in level.var],
            name=f"VaR {label}",
            mode="lines",
            line=line,
        )
        # A loss beyond several lines is marked once, for the furthest.
        beyond = [day for day in level.exceedance_indices if day not in marked]
        marked.update(beyond)
        figure.add_scatter(
            x=[days[day] for day in beyond],
            y=[report.pnl[day] for day in beyond],
            name=f"Beyond {label}" + " only" * bool(place),
            mode="markers",
            marker={
                "color": colour,
                "size": 7 if place else 9,
                "symbol": "diamond",
                "line": {"color": "white", "width": 1},
            },
            hoverinfo="skip",
            cliponaxis=False,
            zorder=-place + len(report.levels),
        )
    unit = "share of the portfolio" if amounts.as_percent else amounts.currency
    title = "Profit and loss" + (f" ({as_markup(unit)})" if unit else "")
    figure.update_xaxes(range=[days[0], days[-1]])
    return figure.update_yaxes(
        title={"text": title, "standoff": 12},
        hoverformat=digits,
        tickformat=",~%" if amounts.as_percent else ",~r",
    )


def parameter_charts(report: Backtest, path: CopulaPath, most: int) -> dict[str, go.Figure]:
    """By name, the copula's parameters through time; those for all series before those for a pair."""
    line = {"color": _PARAMETER_COLOUR, "width": 1.6, "shape": "hv"}
    return {
        name: _figure(200)
        .add_scatter(x=_days(report), y=path.parameters[name], name="", mode="lines", line=line)
        .update_yaxes(hoverformat=".4g")
        for name in sorted(path.parameters, key=lambda name: "[" in name)[:most]
    }


def bar_chart(values: pd.Series, title: str) -> go.Figure:
    """In their own order; of many, the largest."""
    shown = values.iloc[np.sort(np.argsort(-values.abs().to_numpy(), kind="stable")[:_MOST_BARS])]
    colours = [_LEVEL_COLOURS[0] if value < 0 else _PARAMETER_COLOUR for value in shown]
    places, labels = list(range(len(shown))), [as_markup(str(name)) for name in shown.index]
    figure = _figure(90 + 26 * len(shown)).update_layout(hovermode="y")
    figure.add_bar(x=shown.tolist(), y=places, orientation="h", marker_color=colours, name="")
    figure.update_yaxes(
        tickvals=places, ticktext=labels, autorange="reversed", showgrid=False, zeroline=False
    )
    return figure.update_xaxes(title=as_markup(title), showgrid=True, zeroline=True)


def histogram_chart(histogram: PnlHistogram, risk: Sequence[RiskFigure], amounts: Amounts) -> go.Figure:
    edges, figure = np.array(histogram.edges), _figure(360)
    middles = (edges[1:] + edges[:-1]) / 2
    figure.add_bar(x=middles, y=histogram.probabilities, width=np.diff(edges), name="P&L", marker_color=_PNL)
    for place, each in enumerate(sorted(risk, key=lambda each: -each.confidence)):
        for name, loss, dash in (("VaR", each.var, "solid"), ("ES", each.es, "dot")):
            line = {"color": _LEVEL_COLOURS[place % len(_LEVEL_COLOURS)], "dash": dash, "width": 1.5}
            label = f"{name} {percent(each.confidence)}"
            figure.add_scatter(
                x=[-loss] * 2, y=[0, max(histogram.probabilities)], name=label, line=line, mode="lines"
            )
    figure.update_xaxes(title="Profit and loss", tickformat=",~%" if amounts.as_percent else ",~r")
    return figure.update_yaxes(title="Probability", tickformat="~%")


def volatility_chart(volatility: pd.DataFrame) -> go.Figure:
    figure = _figure(380)
    for name in volatility.iloc[-1].nlargest(_MOST_LINES).index:
        line = {"width": 1.2}
        figure.add_scatter(
            x=volatility.index, y=volatility[name], name=as_markup(name), mode="lines", line=line
        )
    return figure.update_yaxes(title="Daily volatility", rangemode="tozero")


def _days(report: Backtest) -> Sequence[str | int]:
    return report.dates or list(range(1, report.forecasts + 1))


def _figure(height: int) -> go.Figure:
    axis = {"gridcolor": _GRID, "zerolinecolor": _PNL, "automargin": True}
    layout = go.Layout(
        template="none",
        height=height,
        font={"family": "system-ui, sans-serif", "size": 12, "color": _INK},
        margin={"l": 10, "r": 10, "t": 10, "b": 10},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        hovermode="x unified",
        xaxis=axis | {"showgrid": False, "zeroline": False},
        yaxis=axis,
    )
    return go.Figure(layout=layout)
