"""The lists of the 1925 bulletin against Hée's own counts and the model-labelled keys."""

import csv
from collections import Counter

import pytest

from catalog.records import EventRecord, FindingRecord, IntensityRecord, PhaseRecord, ReportRecord
from catalog.values import format_time, name_key
from importers.bulletin.lists import list_lines, read_lists
from importers.options import ImportOptions


@pytest.fixture(scope="module")
def lines(shared):
    text = (shared / "sources/bcsi-1925-monographies-2.txt").read_text(encoding="utf-8")
    return list(enumerate(text.split("\n"), 1))


@pytest.fixture(scope="module")
def of(lines):
    records = list(read_lists(lines, ImportOptions()))
    return lambda kind: [record for record in records if isinstance(record, kind)]


def key(shared, name, clear="clear"):
    with (shared / "keys" / name).open(encoding="utf-8") as stream:
        return [row for row in csv.DictReader(stream) if row[clear] == "1"]


def test_shocks_per_quadrilateral_are_hees(of):
    shocks = Counter(report.region for report in of(ReportRecord) for _ in report.events)
    published = {2: 47, 3: 26, 4: 346, 5: 65, 6: 39, 7: 37, 8: 23, 10: 7, 11: 32, 12: 12}
    assert {region: shocks[region] for region in published} == published
    assert (len(of(ReportRecord)), shocks.total()) == (664, 676)


def test_earthquakes_per_year_are_hees(of):
    years = Counter(format_time(event.time.best)[:4] for event in of(EventRecord))
    assert [years[year] for year in ("1915", "1917", "1920", "1921", "1923")] == [12, 40, 44, 45, 91]
    assert 616 <= years.total() <= 626


def test_entries_match_the_key(of, shared):
    reports = {report.line: report for report in of(ReportRecord)}
    for row in key(shared, "list-entries.csv"):
        report = reports[int(row["line"])]
        day, _, hour = format_time(report.time.best).partition("T")
        assert (report.region, day, report.time_kind) == (
            int(row["quadrilateral"]),
            row["date"],
            row["time_kind"],
        )
        assert row["time"].removesuffix(".0") in ("", hour)
        assert report.distance_km == (float(row["distance_km"]) if row["distance_km"] else None)
        assert (report.shocks, report.felt) == (int(row["shocks"]), row["felt"] == "1")


def test_entries_group_into_the_earthquakes_of_the_key(of, shared):
    events = {report.line: report.events for report in of(ReportRecord)}
    pairs = {
        pair
        for row in key(shared, "list-entries.csv", "event_clear")
        for pair in zip(row["event"].split(";"), events[int(row["line"])], strict=True)
    }
    assert len(pairs) == len({theirs for theirs, _ in pairs}) == len({ours for _, ours in pairs})


def test_degrees_match_the_key(of, shared):
    ours = {(row.line, name_key(row.printed_locality)): (row.low, row.high) for row in of(IntensityRecord)}
    for row in key(shared, "list-intensities.csv"):
        degrees = tuple(float(row[end]) if row[end] else None for end in ("low", "high"))
        assert ours[int(row["line"]), name_key(row["locality"])] == degrees


def test_every_line_is_an_entry_a_heading_or_a_finding(of, lines):
    used = {finding.line for finding in of(FindingRecord)}
    for report in of(ReportRecord):
        used.update(range((report.extra or {}).get("first_line", report.line), report.line + 1))
    rest = [text.strip("-*\t ") for number, text in list_lines(lines) if number not in used]
    assert all(not text or text.isdigit() or text.startswith("Quadrilatère") for text in rest)
    assert not [finding for finding in of(FindingRecord) if finding.severity == "error"]


def test_every_printed_instrumental_time_is_a_reading(of):
    read = {(phase.line, phase.time) for phase in of(PhaseRecord)}
    timed = [report for report in of(ReportRecord) if report.time_kind == "instrumental"]
    unread = [report.printed_time for report in timed if (report.line, report.time) not in read]
    assert unread == ["6 nov. P superposé au précédent"]
