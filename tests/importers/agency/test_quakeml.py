import re

import pytest

from catalog.errors import InputError
from catalog.records import EventRecord, MagnitudeRecord, OriginRecord, PhaseRecord, StationRecord
from support.agency import QUAKEML, findings, only, read_text


def test_event_origins_and_magnitude(tmp_path):
    records = read_text(tmp_path, QUAKEML)
    (event,), (old, prime) = only(records, EventRecord), only(records, OriginRecord)
    assert (event.source_key, event.name, event.kind) == ("77", "Médéa & around", "earthquake")
    assert (str(event.time), event.time.precision_s) == ("2001-02-03T04:05:06.7", 0.1)
    assert (prime.is_preferred, prime.depth_km, prime.depth_is_fixed, prime.author) == (
        True,
        12.3,
        True,
        "ONE",
    )
    assert (str(old.time), old.depth_km, old.is_preferred) == ("1356", None, False)
    assert only(records, MagnitudeRecord)[0].value == 4.25
    assert findings(records) == []


def test_a_pick_is_joined_with_its_arrival_and_amplitude(tmp_path):
    records = read_text(tmp_path, QUAKEML)
    (reading,), (station,) = only(records, PhaseRecord), only(records, StationRecord)
    assert (station.network, station.code, station.key) == ("XX", "AAA", reading.station)
    assert (reading.label, reading.phase, reading.onset, reading.polarity) == ("P", "Pn", "i", "down")
    assert (reading.amplitude, reading.amplitude_unit, reading.period_s) == (1500, "nm", 0.5)
    assert (reading.residual_s, reading.uncertainty_s, reading.remark, reading.line) == (
        -0.3,
        0.2,
        "clear",
        24,
    )


def test_a_velocity_is_not_taken_for_a_displacement(tmp_path):
    (reading,) = only(read_text(tmp_path, QUAKEML.replace("<unit>m<", "<unit>m/s<")), PhaseRecord)
    assert reading.amplitude is None
    assert reading.extra["other_amplitudes"] == [{"amplitude": 1.5e-6, "unit": "m/s", "period_s": 0.5}]


def test_lines_are_exact_in_a_long_file(tmp_path):
    records = read_text(tmp_path, QUAKEML.replace("<pick ", "\n" * 70_000 + "<pick "))
    assert only(records, PhaseRecord)[0].line == 70_024


def test_a_file_on_one_long_line_imports(cli, tmp_path):
    (tmp_path / "one.xml").write_text(
        QUAKEML.replace("\n", " ").replace("<pick ", " " * 1_100_000 + "<pick "), "utf-8"
    )
    assert cli("import", "one.xml").status == 0
    assert cli("sql", "SELECT phase FROM v_phases", "--format", "json").rows == [{"phase": "Pn"}]


def test_a_namespace_prefix_changes_nothing(tmp_path):
    prefixed = re.sub(r"<(/?)(\w+)(?=[ >/])", r"<\1bed:\2", QUAKEML).replace("xmlns=", "xmlns:bed=")
    assert read_text(tmp_path, prefixed) == read_text(tmp_path, QUAKEML)


@pytest.mark.parametrize(
    ("declared", "saved"), [("UTF-8", "utf-16"), ("ISO-8859-1", "latin-1"), ("US-ASCII", "utf-8")]
)
def test_the_bytes_decide_the_encoding(tmp_path, declared, saved):
    records = read_text(tmp_path, QUAKEML.replace("UTF-8", declared), encoding=saved)
    assert only(records, EventRecord)[0].name == "Médéa & around"


def test_a_bad_value_is_one_finding(tmp_path):
    records = read_text(tmp_path, QUAKEML.replace("36.25", "north").replace("04:05:46", "04:65:46"))
    assert findings(records) == [(15, "unreadable_value"), (24, "unreadable_value")]
    assert only(records, OriginRecord)[1].depth_km == 12.3


@pytest.mark.parametrize("entity", ['"expanded"', 'SYSTEM "{}"'])
def test_entities_are_refused(tmp_path, entity):
    private = tmp_path / "private.txt"
    private.write_text("private")
    doctype = f"<!DOCTYPE quakeml [<!ENTITY e {entity.format(private.as_uri())}>]>\n<q:quakeml"
    with pytest.raises(InputError, match="line 2: the XML uses entities"):
        read_text(tmp_path, QUAKEML.replace("<q:quakeml", doctype, 1).replace("clear", "&e;"))


def test_a_pick_outside_its_event_does_not_vanish(tmp_path):
    records = read_text(tmp_path, QUAKEML.replace("</event>", "").replace("<pick ", "</event><pick "))
    assert (23, "unreadable_line") in findings(records)


def test_a_cut_file_is_refused_at_its_line(tmp_path):
    with pytest.raises(InputError, match="line 23: the XML is damaged or cut short"):
        read_text(tmp_path, QUAKEML[: QUAKEML.index("<pick ") + 9])
