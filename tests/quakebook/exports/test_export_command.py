import csv
import io
import json

import pytest

from catalog.curation import Edit, apply_change
from quakebook.exports import export_catalog, selection
from support.exports import historical_records, timed_records
from support.storing import store


@pytest.fixture(autouse=True)
def filled(catalog):
    store(catalog, [*timed_records(), *historical_records()])


def table(outcome):
    assert outcome.status == 0, outcome.err
    return list(csv.DictReader(io.StringIO(outcome.out)))


def test_csv_gives_times_as_far_as_they_are_known_and_no_formula(cli):
    events = table(cli("export", "-", "--to", "csv"))
    times = ["-2149", "0000-02-29", "1356", "1365-01-02T14", "1522/1523", "1716-02", "1920-12-16T23:55:52.4"]
    assert [event["time"] for event in events] == times
    assert (events[-1]["name"], events[-1]["magnitude"], events[-1]["depth_km"]) == (
        "'=1+1 Kan-sou",
        ">8.0",
        "",
    )


def test_the_filters_of_events_apply(cli):
    assert len(table(cli("export", "-", "--to", "csv", "--since", "1356", "--until", "1523"))) == 3
    assert len(table(cli("export", "-", "--to", "csv", "--near", "36,105", "--radius", "200"))) == 1
    assert table(cli("export", "-", "--to", "csv", "--kind", "stations", "--until", "1900")) == []


def test_geojson_has_longitude_first_and_invents_no_position(cli, tmp_path):
    outcome = cli("export", "map.geojson")
    features = json.loads((tmp_path / "map.geojson").read_text("utf-8"))["features"]
    assert features[-1]["geometry"] == {"type": "Point", "coordinates": [105.25, 36.5]}
    assert (features[-1]["properties"]["depth_km"], features[2]["geometry"]) == (None, None)
    assert "2 features without a position" in outcome.err


def test_isf_says_what_it_leaves_out(cli, tmp_path):
    outcome = cli("export", "out.isf")
    assert "1 event, 3 origins, 2 magnitudes, 10 readings" in outcome.out
    assert "6 events not timed to the minute: left out" in outcome.err
    text = (tmp_path / "out.isf").read_text("utf-8")
    assert "1356" not in text
    assert max(map(len, text.splitlines())) <= 1024


def test_curated_values_are_written_and_rows_set_aside_are_not(cli, catalog):
    edits = [Edit("phases", 1, {"phase": "PPP"}), Edit("phases", 2, {"set_aside": True})]
    apply_change(catalog, edits, kind="edit", reason="test")
    outcome = cli("export", "-", "--to", "csv", "--kind", "readings")
    assert [reading["phase"] for reading in table(outcome)[:2]] == ["PPP", ""]
    assert "1 reading set aside" in outcome.err


def test_an_event_set_aside_is_written_only_on_request(cli, catalog):
    apply_change(catalog, [Edit("events", 1, {"set_aside": True})], kind="edit", reason="test")
    assert len(table(cli("export", "-", "--to", "csv"))) == 6
    assert len(table(cli("export", "-", "--to", "csv", "--set-aside"))) == 7


def test_the_size_of_a_batch_changes_nothing(cli, monkeypatch):
    whole = cli("export", "-", "--to", "quakeml").out
    monkeypatch.setattr(selection, "BATCH_EVENTS", 2)
    assert cli("export", "-", "--to", "quakeml").out == whole


def test_an_interrupted_export_spares_the_earlier_file(catalog, tmp_path):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "out.csv").write_text("earlier")
    with pytest.raises(KeyboardInterrupt):
        export_catalog(catalog, tmp_path / "out.csv", advance=interrupt)
    assert (tmp_path / "out.csv").read_text() == "earlier"
    assert not list(tmp_path.glob(".*.part"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["out.txt"], "add --to"),
        (["out.csv", "--to", "pdf"], "no export format 'pdf'"),
        (["out.isf", "--kind", "stations"], "does not go with isf"),
        (["missing/out.csv"], "no folder missing"),
        (["quakebook.db", "--to", "csv"], "is a database"),
    ],
)
def test_a_bad_request_names_its_cause(cli, arguments, cause):
    outcome = cli("export", *arguments)
    assert outcome.status == 1
    assert cause in outcome.err
