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


def without_group_heads(rows: list[Row], notices: list[Notice]) -> list[Row]:
    kept = _without_sums_above(_by_underlying(rows))
    lines = sorted({row.line for row in rows} - {row.line for row in kept})
    notices += lines_notice("groups_skipped", "Skipped for summing the rows beneath them", lines)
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

    def repeats(head: Row, member: Row) -> bool:
        terms = [(row.figure("quantity"), row.figure("price")) for row in (head, member)]
        return terms[0][0] is not None and terms[0] in (terms[1], (terms[1][0], None))

    has_options = any(_BARE_OPTION.fullmatch(row.label) for row in rows)
    is_paired = len(groups) > 1 and all(len(group) > 1 and repeats(*group[:2]) for group in groups)
    if not groups or not (has_options or is_paired):
        return rows
    kept = rows[: heads[0]]
    for head, *members in groups:
        is_repeated = bool(members) and repeats(head, members[0])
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


def _without_sums_above(rows: list[Row]) -> list[Row]:
    """A class or a sector has a value and no units, and the holdings that follow it add up to that value."""
    kept, below = [], list[Row]()
    for row in reversed(rows):
        value = row.figure("value")
        if row.has("quantity") or row.has("price") or not value:
            below.append(row)
        else:
            is_sum = math.isclose(
                value, sum(each.figure("value") or 0.0 for each in below), rel_tol=_SAME_SUM
            )
            is_named = any(map(looks_like_a_ticker, map(row.text, ("ticker", "isin", "cusip"))))
            is_named |= bool(words_in(row.label) & TOTAL_WORDS)  # a total has a check of its own
            is_head = is_sum and not is_named and (not is_cash(row) or all(map(is_cash, below)))
            below = []
            if is_head:
                continue
        kept.append(row)
    return kept[::-1]
