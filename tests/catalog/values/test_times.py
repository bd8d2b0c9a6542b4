import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.values.times import (
    DAY,
    TimeSpan,
    civil_date,
    day_start,
    format_time,
    parse_period,
    parse_span,
    parse_time,
)


@given(st.integers(-3_000_000, 400_000))
def test_dates_agree_with_numpy_for_any_year(days):
    year, month, day = str(np.datetime64(days, "D")).rsplit("-", 2)
    assert civil_date(days * DAY + 1) == (int(year), int(month), int(day))
    assert day_start(int(year), int(month), int(day)) == days * DAY


@given(st.integers(-200_000_000_000_000, 10_000_000_000_000))
def test_text_reads_back_to_the_millisecond(milliseconds):
    assert parse_time(format_time(milliseconds / 1000)) == pytest.approx(milliseconds / 1000, abs=1e-4, rel=0)


@pytest.mark.parametrize(
    ("julian", "gregorian"),
    [((1582, 10, 4), "1582-10-14"), ((1500, 2, 29), "1500-03-10"), ((1917, 10, 25), "1917-11-07")],
)
def test_julian_dates_convert_as_history_records(julian, gregorian):
    assert format_time(day_start(*julian, "julian")) == f"{gregorian}T00:00:00"


@pytest.mark.parametrize(
    ("text", "best"),
    [
        ("1920-04-06T24:15", "1920-04-07T00:15:00"),
        ("1972-06-30T23:59:60", "1972-07-01T00:00:00"),
        ("1920-12-16T20:05:52.40+08:00", "1920-12-16T12:05:52.4"),
    ],
)
def test_clock_times_roll_over(text, best):
    assert format_time(parse_span(text).best) == best


@pytest.mark.parametrize(
    "text",
    ["1356", "-2149", "1356-10", "1356-10-18", "1914-02-16T23:06", "1914-02-16T23:06:24.5", "1201/1203"],
)
def test_a_span_shows_only_what_was_written(text):
    assert str(parse_span(text)) == text


@pytest.mark.parametrize(
    "text", ["1500-02-29", "1920-13", "1920-00", "1920-12-00", "1920-12-16T25", "12/1920"]
)
def test_impossible_times_are_refused(text):
    with pytest.raises(ValueError, match=r"no|not"):
        parse_span(text)


def test_a_period_covers_every_time_that_starts_with_its_text():
    assert [format_time(edge) for edge in parse_period("1920-12-16T12")] == [
        "1920-12-16T12:00:00",
        "1920-12-16T13:00:00",
    ]
    assert format_time(parse_period("1920")[1]) == "1921-01-01T00:00:00"


def test_precision_is_the_width_of_the_span():
    assert TimeSpan.around(-1.5e9, 0.1).precision_s == 0.1
    assert TimeSpan.around(0, 6).gap_to(TimeSpan.around(10, 2)) == 6
