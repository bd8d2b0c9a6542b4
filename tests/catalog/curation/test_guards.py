"""Requests that once lost, invented or spoilt data."""

import os
import sys

import pytest

from catalog import records as r
from catalog.curation import Add, Edit, Merge, apply_change, export_corrections, replay_corrections
from catalog.curation.requests import plan_edit
from catalog.errors import QuakebookError
from catalog.values import parse_span as at
from support.small_catalogue import small_bulletin
from support.storing import column, store


def typed(catalog, table, row_id, **values):
    with catalog.reading() as connection:
        operations = plan_edit(connection, table, row_id, values)
    return apply_change(catalog, operations, reason="test")


def time_of(catalog, event_id):
    return column(catalog, "SELECT time FROM events WHERE event_id = :id", id=event_id)[0]


@pytest.fixture
def small(catalog):
    store(catalog, small_bulletin())
    return catalog


def test_a_merge_that_is_already_made_is_harmless(small):
    apply_change(small, [Merge("events", 2, 3)], reason="test")
    assert apply_change(small, [Merge("events", 2, 3)], reason="again").change_id is None
    apply_change(small, [Merge("events", 3, 4)], reason="into one that has gone")
    assert column(small, "SELECT merged_into FROM events WHERE event_id > 2") == [2, 2]


def test_a_clock_time_never_invents_a_day(small):
    with pytest.raises(QuakebookError, match="-2149 names no day"):
        typed(small, "events", 4, time="12:16")


def test_a_reading_without_a_time_goes_by_the_day_of_its_event(small):
    typed(small, "phases", 3, time="")
    typed(small, "phases", 3, time="12:41:00", phase="PKIKP")
    assert column(small, "SELECT time || phase FROM phases WHERE phase_id = 3") == [
        "1920-12-16T12:41:00PKPdf"
    ]


def test_a_julian_date_can_be_typed(small):
    typed(small, "events", 4, time="1500-02-29 julian")
    assert time_of(small, 4) == "1500-03-10T12:00:00"


@pytest.mark.parametrize(
    "values", [{"extra": "abc"}, {"extra": "[1]"}, {"remark": "a\0b"}, {"label": "\udce9"}]
)
def test_text_that_could_not_be_read_back_is_refused(any_catalog, values):
    store(any_catalog, small_bulletin())
    with pytest.raises(QuakebookError, match=r"JSON object|NUL|cannot be stored"):
        apply_change(any_catalog, [Edit("phases", 1, values)], reason="test")


@pytest.mark.parametrize("reason", ["a\0b", "caf\udce9"])
def test_a_reason_that_cannot_be_stored_is_refused(any_catalog, reason):
    store(any_catalog, small_bulletin())
    with pytest.raises(QuakebookError, match=r"NUL|UTF-8"):
        apply_change(any_catalog, [Edit("phases", 1, {"label": "S"})], reason=reason)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_file_name_in_another_encoding_is_imported(catalog):
    assert store(catalog, small_bulletin(), name=os.fsdecode(b"caf\xe9")).sources[0].name == "caf\ufffd"


def test_an_origin_that_is_set_aside_gives_the_event_its_time_back(small):
    located = {
        "event_id": 3,
        "time": "1922-08-25T11:47:00",
        "latitude": 36,
        "longitude": 1,
        "is_preferred": 1,
    }
    (origin_id,) = apply_change(small, [Add("origins", located)], reason="test").created
    assert time_of(small, 3) == "1922-08-25T11:47:00"
    typed(small, "origins", origin_id, set_aside="1")
    assert time_of(small, 3) == "1922-08-25T11:50:00"


def test_a_reading_printed_at_the_origin_time_does_not_move_the_event(small):
    typed(small, "phases", 1, time="12:05:50")
    typed(small, "phases", 1, time="12:16:16")
    assert time_of(small, 1) == "1920-12-16T12:05:50"


def test_a_value_retyped_in_the_file_is_not_taken_for_one_already_here(small, tmp_path):
    typed(small, "stations", 2, longitude="9.25")
    path = tmp_path / "fixes.toml"
    path.write_text(export_corrections(small)[0].replace("9.25", "9.5"), encoding="utf-8")
    assert "longitude is now 9.25" in replay_corrections(small, path, keep_going=True).conflicts[0]


def test_an_aftershock_is_not_merged_once_its_main_shock_has_been(catalog):
    def shock(key, second, author):
        time = at(f"1990-06-20T21:00:{second}")
        return [
            r.EventRecord(line=second, key=key, time=time),
            r.OriginRecord(line=second, event=key, time=time, latitude=37, longitude=49, author=author),
        ]

    store(catalog, shock("a", 10, "X"), name="first")
    second = [*shock("b", 11, "Y"), *shock("c", 50, "Y")]
    assert store(catalog, second, name="second", merge=True).merged_events == 1
    again = store(catalog, second, name="second", merge=True)
    assert (again.merged_events, again.offered_merges) == (0, 0)
