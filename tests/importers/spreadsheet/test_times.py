from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.errors import InputError
from catalog.records import EventRecord, PhaseRecord
from catalog.values.times import format_time
from support.spreadsheets import read_text


def times(tmp_path, header, *rows, **options):
    text = "\n".join([f"event;{header}", *(f"{key};{row}" for key, row in enumerate(rows, 1))])
    reading = read_text(tmp_path, text, **options)
    return [event.time for event in reading.of(EventRecord)], reading


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        *(
            (form, "1920-12-16")
            for form in ("1920/12/16", "16.12.1920", "12/16/1920", "16-Dec-1920", "19201216")
        ),
        *((form, "1920-12-16") for form in ("16 décembre 1920", "December 16th, 1920", "16.XII.1920")),
        ("1er août 1913", "1913-08-01"),
        ("22.08.502", "0502-08-22"),
        ("11.1114", "1114-11"),
        ("Nov 1114", "1114-11"),
        ("1356-00-00", "1356"),
        ("c. 1356", "1356"),
        ("1356.0", "1356"),
        ("37 A.D.", "0037"),
        ("23 March 37 AD", "0037-03-23"),
        *((form, "-0463") for form in ("464 BC", "464 av. J.-C.", "-464", "-0463")),
        ("1 BCE", "0000"),
        ("303-304", "0303/0304"),
        ("1114–15", "1114/1115"),
        ("464-460 BC", "-0463/-0459"),
        ("30.12.859-29.01.860", "0859-12-30/0860-01-29"),
        ("30.07-27.08.1063", "1063-07-30/1063-08-27"),
        ("12-14 May 1202", "1202-05-12/1202-05-14"),
        ("1920-12-16/1920-12-18", "1920-12-16/1920-12-18"),
        ("1920-12-16 12:05:52,4", "1920-12-16T12:05:52.4"),
        ("1920-12-16T24:00:00", "1920-12-17T00:00:00"),
        ("1920-12-16T23:59:60", "1920-12-17T00:00:00"),
        ("1920-12-16T20:05:52+08:00", "1920-12-16T12:05:52"),
        ("16/12/1920 4:05 PM", "1920-12-16T16:05"),
        ("16 déc. 1920 à 12h05", "1920-12-16T12:05"),
        ("1920 12 16 12 05 52", "1920-12-16T12:05:52"),
    ],
)
def test_dates(tmp_path, printed, expected):
    (time,), reading = times(tmp_path, "date", printed)
    assert (str(time), reading.rules) == (expected, [])


@pytest.mark.parametrize("printed", ["1921-02-29", "16/12/20", "12/20", "1920.5", "7656", "1920-13", "soon"])
def test_a_doubtful_date_is_a_finding_and_stays_with_its_row(tmp_path, printed):
    found, reading = times(tmp_path, "date", "1920-12-16", printed)
    assert found[1] is None
    assert reading.rules == [(3, "unreadable_value")]
    assert reading.of(EventRecord)[1].extra == {"date": printed}


@pytest.mark.parametrize(
    ("printed", "best", "precision_s"),
    [
        ("12:05:52.40", "12:05:52.4", 0.01),
        ("12 13,4", "12:13:24", 6),
        ("12h05m52s", "12:05:52", 1),
        ("120552", "12:05:52", 1),
        ("vers 14", "14:00:00", 3600),
        ("14h-16h", "15:00:00", 7200),
        ("12:05 AM", "00:05:00", 60),
    ],
)
def test_a_clock_time_is_as_precise_as_written(tmp_path, printed, best, precision_s):
    (time,), _ = times(tmp_path, "date;time", f"1920-12-16;{printed}")
    assert (format_time(time.best), time.precision_s) == (f"1920-12-16T{best}", precision_s)


@given(
    st.datetimes(datetime(1000, 1, 1), datetime(2100, 1, 1)),
    st.sampled_from(["%d/%m/%Y", "%d %B %Y", "%Y.%m.%d"]),
)
def test_times_agree_with_the_standard_library(tmp_path, moment, pattern):
    moment = moment.replace(microsecond=0)
    (time,), _ = times(tmp_path, "time", moment.strftime(f"{pattern} %H:%M:%S"), date_order="dmy")
    assert time.best == (moment - datetime(1970, 1, 1)).total_seconds()


def test_one_unambiguous_date_settles_the_column_however_late(tmp_path):
    found, _ = times(tmp_path, "date", *["01/02/1920"] * 1500, "12/25/1920")
    assert str(found[0]) == "1920-01-02"


@pytest.mark.parametrize("others", [["03/04/1920"], ["25/12/1920", "12/25/1920"]])
def test_an_open_or_contradicted_order_needs_the_flag(tmp_path, others):
    with pytest.raises(InputError, match=r"(?s)line 2: .*--date-order"):
        times(tmp_path, "date", "01/02/1920", *others)
    assert str(times(tmp_path, "date", "01/02/1920", *others, date_order="dmy")[0][0]) == "1920-02-01"


def test_a_header_may_give_the_order(tmp_path):
    assert str(times(tmp_path, "Date (jj/mm/aaaa)", "01/02/1920")[0][0]) == "1920-02-01"


def test_the_julian_calendar(tmp_path):
    found, reading = times(tmp_path, "date", "1500-02-29", "1356-10-18")
    assert ([str(time) for time in found], reading.rules) == (
        ["1500-03-10", "1356-10-18"],
        [(2, "julian_date")],
    )
    assert str(times(tmp_path, "date", "1582-10-05", calendar="julian")[0][0]) == "1582-10-15"


def test_parts_are_read_as_far_as_they_go(tmp_path):
    rows = ["-2150;;;;;", "1356;10;0;;;", "1920.0;déc;16;12;5;52,4", "1920;;16;;;"]
    found, reading = times(tmp_path, "Year;Mo;Da;h;m;s", *rows)
    assert [str(time) for time in found] == ["-2149", "1356-10", "1920-12-16T12:05:52.4", "1920"]
    assert reading.rules == [(5, "unreadable_value")]


def test_a_year_zero_makes_the_years_astronomical(tmp_path):
    assert str(times(tmp_path, "year", "-463", "0")[0][0]) == "-0463"


def test_local_times_need_their_offset(tmp_path):
    with pytest.raises(InputError, match="--utc-offset"):
        times(tmp_path, "time (Paris)", "1910-06-24 13:36:21")
    (time,), reading = times(tmp_path, "time (Paris)", "1910-06-24 13:36:21", utc_offset="+00:09:21")
    assert (str(time), reading.of(EventRecord)[0].utc_offset_s) == ("1910-06-24T13:27:00", 561)


def test_days_after_a_main_shock(tmp_path):
    with pytest.raises(InputError, match="--days-after"):
        times(tmp_path, "time", "0.0", "0.25")
    found, _ = times(tmp_path, "time", "0.0", "1.25", days_after="2003-07-26T07:00+09:00")
    assert [format_time(time.best) for time in found] == ["2003-07-25T22:00:00", "2003-07-27T04:00:00"]


def test_readings_roll_past_midnight_in_any_order(tmp_path):
    text = "event,station,phase,time\nA,X,S,00:03:10\nA,X,P,23:58:00\nB,X,P,00:30:00\n"
    reading = read_text(tmp_path, text, date="1920-12-16")
    assert [str(phase.time)[8:] for phase in reading.of(PhaseRecord)] == [
        "17T00:03:10",
        "16T23:58:00",
        "16T00:30:00",
    ]
    assert reading.rules == [(2, "after_midnight")]
    with pytest.raises(InputError, match="--date"):
        read_text(tmp_path, text)
