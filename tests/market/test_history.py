import numpy as np
import pytest
from pydantic import ValidationError

from copula_risk import capacity
from copula_risk.codec import decode, encode
from copula_risk.errors import InputError
from copula_risk.market.ecb_sample import sample_history
from copula_risk.market.history import History, HistorySpec, RowsSpec

DATES = ["2024-01-02", "2024-01-03", "2024-01-04"]


def history(**fields):
    return HistorySpec.model_validate(
        {"dates": DATES, "series": {"A": [1, 2, 3], "B": [4, None, 6]}} | fields
    ).to_history()


def rows(**fields):
    return RowsSpec.model_validate(fields).table()


def refused(call, code, pointer):
    with pytest.raises(InputError) as caught:
        call()
    assert (caught.value.code, caught.value.pointer) == (code, pointer)
    return caught.value.message


def test_descending_dates_are_sorted():
    assert history(dates=DATES[::-1], series={"A": [3, 2, 1], "B": [6, None, 4]}).id == history().id


def test_a_repeated_date_is_merged_unless_its_values_differ():
    dates = [*DATES, DATES[0]]
    assert history(dates=dates, series={"A": [1, 2, 3, 1], "B": [None, None, 6, 4]}).id == history().id
    message = refused(
        lambda: history(dates=dates, series={"A": [1, 2, 3, 1.5]}), "duplicate_date", "/history/dates"
    )
    assert "2024-01-02" in message


def test_the_id_follows_the_content_and_not_its_spelling():
    odd_nan = np.frombuffer(b"\x01\0\0\0\0\0\xf8\xff")[0]
    plain = History.of(["A", "B"], np.array([[0.0, np.nan], [1, 2]]))
    assert History.of(["A", "B"], np.asfortranarray([[-0.0, odd_nan], [1, 2]])).id == plain.id
    others = [history(), history(unit="percent"), history(kinds={"A": "rates"}), history(dates=None)]
    assert len({each.id for each in others}) == len(others)


def test_it_survives_its_json_and_its_stored_form():
    original = history(
        kind="rates", kinds={"B": "prices"}, unit="percent", curves={"C": {"pillars": {"A": 1}}}
    )
    assert (
        HistorySpec.model_validate_json(original.to_spec().model_dump_json()).to_history().id == original.id
    )
    assert decode(encode(original), History).id == original.id


def test_appending_leaves_gaps_and_may_repeat_the_last_day():
    longer = history().appended(*rows(dates=["2024-01-04", "2024-01-05"], series={"B": [6, 7]}))
    np.testing.assert_array_equal(longer.values, [[1, 4], [2, np.nan], [3, 6], [np.nan, 7]])
    assert longer.through(np.datetime64("2024-01-04")).id == history().id


@pytest.mark.parametrize(
    ("new", "code", "pointer"),
    [
        ({"dates": ["2024-01-05"], "series": {"C": [1]}}, "unknown_series", "/history/series/C"),
        ({"series": {"A": [1]}}, "dates_mismatch", "/history/dates"),
        ({"dates": ["2024-01-04"], "series": {"A": [9]}}, "duplicate_date", "/history/dates"),
    ],
)
def test_rows_that_do_not_fit(new, code, pointer):
    refused(lambda: history().appended(*rows(**new)), code, pointer)


@pytest.mark.parametrize(
    ("fields", "code", "pointer"),
    [
        ({"series": {"A/B": [1, 2]}}, "length_mismatch", "/history/series/A~1B"),
        ({"dates": None, "series": {"A": []}}, "empty_history", "/history/series"),
        ({"kinds": {"C": "rates"}}, "unknown_series", "/history/kinds/C"),
        ({"curves": {"X": {"pillars": {"C": 1}}}}, "unknown_series", "/history/curves/X/pillars/C"),
        (
            {"dates": None, "series": {"A": [1] * (capacity.MAX_ROWS + 1)}},
            "limit_exceeded",
            "/history/series",
        ),
    ],
)
def test_refusals(fields, code, pointer):
    refused(lambda: history(**fields), code, pointer)


@pytest.mark.parametrize(
    "fields",
    [
        {"dates": [20240102, 20240103, 20240104]},
        *({"series": {"A": [1, 2, bad]}} for bad in ("3", True, np.inf)),
    ],
)
def test_nothing_is_coerced(fields):
    with pytest.raises(ValidationError):
        history(**fields)


def test_arrays_are_checked_like_json():
    refused(lambda: History.of(["A"], np.array([[np.inf]])), "value_out_of_range", "/history/series/A")
    refused(lambda: History.of(["A", "A"], np.ones((1, 2))), "duplicate_series", "/history/series")
    refused(lambda: History.of(["x" * 201], np.ones((1, 1))), "invalid_name", "/history/series")
    refused(
        lambda: History.of(["A"], np.ones((1, 1)), np.array(["NaT"], "M8[D]")),
        "missing_date",
        "/history/dates",
    )


def test_the_sample_is_euros_per_unit():
    sample = sample_history()
    assert sample.dates[[0, -1]].astype(str).tolist() == ["2016-01-04", "2025-12-31"]
    assert sample.values[0, [0, 2]] == pytest.approx([1 / 1.0898, 1 / 129.78])
    assert np.isfinite(sample.values).all()
