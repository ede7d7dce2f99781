"""Rows that stand for the rows beneath them, and would count the same money twice."""

import math
import re
from dataclasses import replace
from itertools import pairwise

from copula_risk.errors import Notice
from copula_risk.files.positions.cells import Row
from copula_risk.files.positions.natures import is_cash
from copula_risk.files.positions.vocabulary import TOTAL_WORDS, looks_like_a_ticker, words_in
from copula_risk.files.tabular.dates import is_date
from copula_risk.files.tabular.lines import lines_notice

# A contract's size and terms without its underlying, as in '100 (Weeklys) 16 OCT 26 365 CALL'.
_BARE_OPTION = re.compile(
    r"\d+ (?:\(\w+\) )?(\d{1,2} [A-Z]{3} \d\d) (?:[(\[]\w+[)\]] )?([\d.]+ (?:CALL|PUT))"
)
_SAME_SUM = 1e-4


def without_group_heads(rows: list[Row], warnings: list[Notice]) -> list[Row]:
    kept = _without_sums_above(_by_underlying(rows))
    lines = sorted({row.line for row in rows} - {row.line for row in kept})
    warnings += lines_notice("groups_skipped", "Skipped for summing the rows beneath them", lines)
    return kept


def summed_lots(rows: list[Row]) -> set[int]:
    """The lines of dated purchases whose units add up to those of an undated row beside them."""
    runs: list[list[Row]] = []
    for row in rows:
        if runs and row.label in ("", runs[-1][0].label):
            runs[-1].append(row)
        else:
            runs.append([row])
    lines: set[int] = set()
    for run in (run for run in runs if len(run) > 1):
        dates = [sum(map(is_date, row.all_texts())) for row in run]
        whole, *others = (row for row, count in zip(run, dates, strict=True) if count == min(dates))
        lots = [row for row in run if row is not whole]
        units = sum(row.figure("quantity") or 0.0 for row in lots)
        if (
            not others
            and whole.label
            and math.isclose(whole.figure("quantity") or math.nan, units, rel_tol=_SAME_SUM)
        ):
            lines.update(row.line for row in lots)
    return lines


def _by_underlying(rows: list[Row]) -> list[Row]:
    """A ticker may head its shares, under the company's name, and its options, which do not repeat it."""
    heads = [place for place, row in enumerate(rows) if looks_like_a_ticker(row.label)]
    groups = [rows[start:stop] for start, stop in pairwise([*heads, len(rows)])]

    has_options = any(_BARE_OPTION.fullmatch(row.label) for row in rows)
    is_paired = len(groups) > 1 and all(len(group) > 1 and _repeats(*group[:2]) for group in groups)
    if not groups or not (has_options or is_paired):
        return rows
    kept = rows[: heads[0]]
    for head, *members in groups:
        is_repeated = bool(members) and _repeats(head, members[0])
        has_contracts = False
        for place, row in enumerate(members):
            if terms := _BARE_OPTION.fullmatch(row.label):
                members[place], has_contracts = (
                    replace(row, symbol=f"{head.label} {terms[1]} {terms[2]}"),
                    True,
                )
            elif place == 0 and (is_repeated or row.figure("quantity") == 0):
                members[place], is_repeated = replace(row, symbol=head.label), True
        is_only_a_head = is_repeated or (has_contracts and not head.figure("quantity"))
        kept += members if is_only_a_head else [head, *members]
    return kept


def _repeats(head: Row, member: Row) -> bool:
    quantity, price = member.figure("quantity"), member.figure("price")
    is_whole = quantity is not None and price is not None
    return is_whole and head.figure("quantity") == quantity and head.figure("price") in (price, None)


def _without_sums_above(rows: list[Row]) -> list[Row]:
    """A class or a sector has a value and no units, and the holdings that follow it add up to that value."""
    members: dict[int, int] = {}  # by the line of each sum, how many rows it has
    below: list[Row] = []
    for row in reversed(rows):
        if row.has("quantity") or row.has("price") or not row.figure("value"):
            below.append(row)
            continue
        if _is_sum_of(row, below):
            members[row.line] = len(below)
        below = []
    # Two holdings may well have the same value, so sums of one row alone prove nothing.
    return [row for row in rows if row.line not in members] if max(members.values(), default=0) > 1 else rows


def _is_sum_of(row: Row, below: list[Row]) -> bool:
    has_code = any(looks_like_a_ticker(row.text(role)) for role in ("ticker", "isin", "cusip"))
    is_total = bool(words_in(row.label) & TOTAL_WORDS)  # which has a check of its own
    if has_code or is_total or (is_cash(row) and not all(map(is_cash, below))):
        return False
    total = sum(each.figure("value") or 0.0 for each in below)
    return math.isclose(row.figure("value") or 0.0, total, rel_tol=_SAME_SUM)
