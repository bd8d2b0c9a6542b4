import pytest

from catalog.errors import InputError
from catalog.records import (
    EventRecord,
    IntensityRecord,
    MagnitudeRecord,
    OriginRecord,
    PhaseRecord,
    StationRecord,
)
from catalog.values import format_time
from support.agency import ISF, findings, only, read_text


def times(records):
    return [reading.time and format_time(reading.time.best) for reading in only(records, PhaseRecord)]


@pytest.fixture
def records(tmp_path):
    return read_text(tmp_path, ISF)


def test_text_around_the_data_is_passed_over_and_long_ids_are_whole(records):
    (event,) = only(records, EventRecord)
    assert (event.source_key, event.name, event.line) == ("612345678", "Off the coast", 4)
    assert (event.kind, event.felt, str(event.time)) == ("earthquake", True, "1999-12-31T23:59:20.5")
    assert only(records, OriginRecord)[0].source_key == "123456789"
    assert only(records, PhaseRecord)[0].source_key == "900000001"
    assert findings(records) == []


def test_origins_keep_their_authors_errors_and_comments(records):
    prime, other = only(records, OriginRecord)
    assert (prime.author, prime.is_preferred, prime.remark) == ("ONE", True, "Felt in the harbour")
    assert (prime.depth_km, prime.depth_is_fixed, prime.major_km, prime.confidence) == (10, True, 12.5, 0.9)
    assert (other.is_preferred, other.depth_km, other.longitude, other.time.precision_s) == (
        False,
        None,
        -3,
        1,
    )


def test_the_last_origin_is_prime_unless_one_is_marked_or_named(tmp_path):
    unmarked = ISF.replace(" (#PRIME)\n", "")
    named = unmarked.replace("ArrID\n", "ArrID\n (#OrigID 123456789)\n")
    for text, expected in ((unmarked, [False, True]), (named, [True, False])):
        assert [origin.is_preferred for origin in only(read_text(tmp_path, text), OriginRecord)] == expected


def test_the_prime_origins_magnitude_is_preferred(records):
    found = [(m.kind, m.value, m.bound, m.author, m.is_preferred) for m in only(records, MagnitudeRecord)]
    assert found == [("MS", 5.5, "lower", "TWO", False), ("mb", 4.8, None, "ONE", True)]


def test_midnight_hour_24_and_second_60_roll_over(records):
    assert times(records) == [
        "1999-12-31T23:59:40.25",
        "2000-01-01T00:00:00",
        "2000-01-01T00:03:55",
        None,
        "2000-01-01T00:06:57",
    ]


def test_an_arrival_just_before_an_origin_after_midnight_is_on_the_eve(tmp_path):
    records = read_text(tmp_path, ISF.replace("1999/12/31 23:59:20.50", "2000/01/01 00:00:01.00"))
    assert times(records)[0] == "1999-12-31T23:59:40.25"


def test_readings_keep_label_amplitude_and_comment(records):
    first, _, third, untimed, _ = only(records, PhaseRecord)
    assert (first.label, first.phase, first.onset, first.polarity) == ("PN", "Pn", "i", "up")
    assert (first.remark, first.residual_s, first.time.precision_s) == ("clock doubtful", -0.4, 0.01)
    assert (third.extra["backazimuth_deg"], third.extra["station_magnitude"]) == (21.5, 4.7)
    assert (untimed.amplitude, untimed.amplitude_unit, untimed.period_s) == (1500, "nm", 20)


@pytest.mark.parametrize(
    ("sound", "damaged", "line", "readings"),
    [
        ("00:03:55.0", "00:O3:55.0", 20, 5),
        ("00:03:55.0", "00:63:55.0", 20, 5),
        ("BBB    20.00 200.0 P ", "BBB   20.00 200.0 P ", 20, 4),
        ("     12.5  0.80", "    12.5  0.80", 20, 5),
        ("1500.0 20.00  __ MS     5.0        4", "15", 21, 5),
        ("  36.5000", "  96.5000", 6, 5),
        ("  36.5000", "      nan", 6, 5),
        ("1999/12/31 23:59:22", "1999/13/31 23:59:22", 10, 5),
        ("mb     4.8", "mb     4,8", 14, 5),
        ("Sta     Dist  EvAz", "St@     D1st  EvAz", 16, 5),
        ("CCC    40.00", "#### garbage ####\nCCC    40.00", 22, 5),
    ],
)
def test_a_damaged_line_is_one_finding(tmp_path, sound, damaged, line, readings):
    assert sound in ISF
    records = read_text(tmp_path, ISF.replace(sound, damaged))
    assert [number for number, _ in findings(records)] == [line]
    assert len(only(records, PhaseRecord)) == readings
    assert {reading.amplitude for reading in only(records, PhaseRecord)} <= {None, 12.5, 1500}


def test_readings_without_any_date_keep_their_printed_times(tmp_path):
    records = read_text(tmp_path, ISF.replace("1999/12/31", "1999/02/31"))
    assert times(records) == [None] * 5
    assert only(records, PhaseRecord)[0].printed_time == "23:59:40.25"
    assert (17, "undated_readings") in findings(records)


def test_a_lost_event_line_does_not_join_two_events(tmp_path):
    body = ISF[ISF.index("   Date") : ISF.index("STOP")]
    records = read_text(tmp_path, ISF.replace("STOP", body + "STOP"))
    assert len({reading.event for reading in only(records, PhaseRecord)}) == 2
    assert findings(records) == [(23, "missing_event_line")]


def test_joined_files_are_both_read_and_a_cut_one_is_noted(tmp_path):
    records = read_text(tmp_path, ISF + ISF[: ISF.index("STOP")])
    assert len(only(records, EventRecord)) == 2
    assert [rule for _, rule in findings(records)] == ["missing_stop"]


def test_isf2_gives_channel_and_station_position(tmp_path):
    line = ISF.splitlines()[16]
    longer = line.ljust(126) + "FDSN  XX       00 ONE   ONE   BHZ ??? _  36.1000    4.2000   350.0    0.0"
    records = read_text(tmp_path, ISF.replace(line, longer).replace("IMS1.0:short", "ISF2.1"))
    (station,), reading = only(records, StationRecord), only(records, PhaseRecord)[0]
    assert (station.code, station.latitude, station.longitude, station.elevation_m) == ("AAA", 36.1, 4.2, 350)
    assert (reading.station, reading.channel, reading.component) == (station.key, "BHZ", "Z")


def test_effects_become_intensity_points(tmp_path):
    effects = (
        "Effects              Loctyp Location           Intensity Scale Author\n"
        "_F__________________ LatLon +36.7500   +3.0500  6.0- 7.0 MSK   ONE\n"
    )
    (point,) = only(read_text(tmp_path, ISF.replace("STOP", effects + "STOP")), IntensityRecord)
    assert (point.low, point.high, point.scale, point.latitude, point.longitude) == (6, 7, "MSK", 36.75, 3.05)


def test_spaces_from_a_web_page_or_tabs_change_nothing(tmp_path, records):
    assert read_text(tmp_path, ISF.replace(" ", "\xa0")) == records
    assert read_text(tmp_path, ISF.replace("\nCCC    40.00", "\nCCC\t40.0")) == records


@pytest.mark.parametrize(("encoding", "end"), [("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("cp1252", "\n")])
def test_saved_forms_give_the_same_records(tmp_path, encoding, end):
    text = ISF.replace("Off the coast", "Près de Médéa")
    assert read_text(tmp_path, text.replace("\n", end), encoding=encoding) == read_text(tmp_path, text)


@pytest.mark.parametrize(
    "note",
    ['{"onset": "z"}', '{"line": 3}', '{"period_s": -1}', '{"period_s": NaN}', '{"time": [1]}', "{broken"],
)
def test_a_bad_note_is_a_finding_and_changes_nothing(tmp_path, records, note):
    noted = read_text(tmp_path, ISF.replace("(clock doubtful)", f"(clock doubtful)\n (#QUAKEBOOK {note})"))
    assert findings(noted) == [(17, "unreadable_value")]
    assert only(noted, PhaseRecord)[0] == only(records, PhaseRecord)[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [(ISF.replace("short", "long"), "long form"), ("DATA_TYPE BULLETIN IMS1.0\nSTOP", "no event")],
)
def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path, text)
