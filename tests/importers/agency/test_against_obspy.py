"""Other people's files, with ObsPy as the second opinion."""

import subprocess
import sys
import warnings

import obspy
import pytest

from catalog.records import EventRecord, MagnitudeRecord, OriginRecord, PhaseRecord
from support.agency import findings, only, read_file, read_text

FILES = {
    "isf/spitak-1967.isf": (1, 255),
    "isf/tunisia-1961-2018.isf": (215, 7530),
    "quakeml/ingv_25883121.qml": (1, 154),
    "nordic/select.out": (50, 708),
    "nordic/03-1955-35D.S199606": (1, 20),
}


def obspy_events(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return obspy.read_events(str(path))


def rounded(*values):
    return tuple(round(value, 3) if isinstance(value, float) else value for value in values)


@pytest.mark.parametrize("name", FILES)
def test_counts_and_values(shared, name):
    path = shared / "outside" / name
    records, theirs = read_file(path), obspy_events(path)
    timed = [reading for reading in only(records, PhaseRecord) if reading.time]
    assert (len(only(records, EventRecord)), len(timed)) == FILES[name]
    assert [
        rounded(o.time.best, o.latitude, o.longitude, o.depth_km) for o in only(records, OriginRecord)
    ] == [
        rounded(o.time.timestamp, o.latitude, o.longitude, o.depth and o.depth / 1000)
        for event in theirs
        for o in event.origins
    ]
    assert [(m.value, m.kind) for m in only(records, MagnitudeRecord)] == [
        (m.mag, m.magnitude_type) for event in theirs for m in event.magnitudes
    ]
    # ObsPy drops the picks that lie over 6 h from their origin; we keep them, with a finding.
    far = {line for line, rule in findings(records) if rule == "arrival_date"}
    assert [rounded(r.station.split(".")[-1], r.label, r.time.best) for r in timed if r.line not in far] == [
        rounded(pick.waveform_id.station_code, pick.phase_hint or None, pick.time.timestamp)
        for event in theirs
        for pick in event.picks
        if pick.time
    ]
    residuals = [a.time_residual for event in theirs for origin in event.origins for a in origin.arrivals]
    assert sorted(r.residual_s for r in timed if r.residual_s) == sorted(filter(None, residuals))
    if name.startswith("isf"):
        assert [r.amplitude for r in only(records, PhaseRecord) if r.amplitude] == pytest.approx(
            [amplitude.generic_amplitude * 1e9 for event in theirs for amplitude in event.amplitudes]
        )


def test_nordic_readings_know_their_lines_and_units(shared):
    records = read_file(shared / "outside/nordic/03-1955-35D.S199606")
    readings = only(records, PhaseRecord)
    assert [reading.line for reading in readings] == list(range(10, 30))
    assert [origin.line for origin in only(records, OriginRecord)] == [1, 3]
    assert (readings[1].amplitude, readings[1].amplitude_unit, readings[1].period_s) == (1454.7, "nm", 18)
    assert [reading.time.precision_s for reading in readings[:3]] == [0.01, 0.01, 0.1]


def test_a_damaged_nordic_line_costs_only_itself(shared, tmp_path):
    text = (shared / "outside/nordic/03-1955-35D.S199606").read_text().replace("20 5 46.68", "2O 5 46.68")
    records = read_text(tmp_path, text)
    assert len(only(records, PhaseRecord)) == 19
    assert [line for line, rule in findings(records) if rule == "unreadable_line"] == [13]


@pytest.mark.parametrize("format_name", ["NORDIC", "ZMAP", "SC3ML", "EVENTTXT"])
def test_what_obspy_writes_is_read(tmp_path, format_name):
    events = obspy.read_events()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        events.write(str(tmp_path / "events"), format=format_name)
    origins = only(read_file(tmp_path / "events"), OriginRecord)
    assert [origin.latitude for origin in origins] == [event.origins[0].latitude for event in events]


def test_recognising_our_own_formats_loads_nothing_heavy():
    modules = ", ".join(f"importers.agency.{name}" for name in ("isf", "quakeml", "nordic", "obspy_events"))
    code = f"import sys, {modules}; print({{'obspy', 'numpy', 'lxml'}} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
