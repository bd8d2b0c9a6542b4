"""Any sequence of changes can be undone, and can be exported and replayed."""

import random
from contextlib import suppress

import pytest

from catalog.curation import (
    Add,
    Edit,
    Merge,
    Review,
    Split,
    apply_change,
    export_corrections,
    replay_corrections,
    undo,
)
from catalog.curation.regrouping import member_links
from catalog.database import Catalog
from catalog.errors import ConflictError, QuakebookError
from catalog.tables.layout import id_column
from support.small_catalogue import small_bulletin, table_rows, view_rows
from support.storing import column, store

TIMES = [
    "1920-12-16T12:16:16",
    "1922-08-25T11:47:49",
    "1922-08-25T11:50 ±1800",
    "1356",
    "-0464-06/-0463",
    None,
]
TEXTS = ["Ténès", '"[/sic]" \\ :30 %s', "two\nlines", None]
EDITS = {
    "phases": {"time": TIMES, "label": TEXTS, "set_aside": [0, 1], "amplitude": [0.1, 1e-7, None]},
    "events": {"time": TIMES, "name": TEXTS, "felt": [0, 1, None]},
    "origins": {
        "time": TIMES,
        "latitude": [36, -12.345678, None],
        "is_preferred": [0, 1],
        "set_aside": [0, 1],
    },
    "reports": {"time": TIMES, "region": [2, 4]},
    "stations": {"longitude": [90, 9.216667], "code": ["AST", "NA", None]},
    "intensities": {"felt": [0, 1]},
}


def random_operation(catalog, chance):
    def any_id(table, where="1 = 1"):
        live = " AND merged_into IS NULL" if table in ("events", "stations") else ""
        ids = column(catalog, f"SELECT {id_column(table).name} FROM {table} WHERE {where}{live} ORDER BY 1")
        return chance.choice(ids) if ids else 0

    kind, whole = chance.choice("eeeeamssmvr"), chance.choice(["events", "stations"])
    if kind == "e":
        table = chance.choice(sorted(EDITS))
        field = chance.choice(sorted(EDITS[table]))
        return Edit(table, any_id(table), {field: chance.choice(EDITS[table][field])})
    if kind == "v":
        return Edit("phases", any_id("phases"), {id_column(whole).name: any_id(whole)})
    if kind == "a":
        values = {"event_id": any_id("events"), "time": chance.choice(TIMES)}
        if whole == "events":
            return Add(
                "origins",
                values | {"latitude": 1, "longitude": 2, "is_preferred": True, "settings": {"a": None}},
            )
        return Add("phases", values | {"station_id": any_id("stations")}, {"amplitudes": [{"amplitude": 3}]})
    if kind == "m":
        return Merge(whole, any_id(whole), any_id(whole))
    if kind == "r":
        return Review(1, chance.choice(["open", "dismissed"]))
    parent = any_id(whole)
    members = {child: any_id(child, f"{link} = {parent}") for child, link in member_links(whole).items()}
    return Split(
        whole, parent, {child: [each] for child, each in members.items() if each and chance.random() < 0.6}
    )


def make_changes(catalog, chance, count=14):
    """The state before each change that was made."""
    states = {}
    for _ in range(count):
        before = table_rows(catalog)
        with suppress(QuakebookError):
            states[apply_change(catalog, [random_operation(catalog, chance)], reason="test").change_id] = (
                before
            )
    states.pop(None, None)
    assert len(states) >= 4
    return states


def seeds(count):
    return pytest.mark.parametrize("seed", range(count))


@seeds(2)
def test_undoing_in_reverse_restores_every_state(any_catalog, seed):
    store(any_catalog, small_bulletin())
    for change_id, before in reversed(make_changes(any_catalog, random.Random(seed)).items()):
        undo(any_catalog, change_id)
        assert table_rows(any_catalog) == before


@seeds(12)
def test_undoing_in_any_order_that_is_allowed_restores_the_import(catalog, seed):
    store(catalog, small_bulletin())
    imported, chance = table_rows(catalog), random.Random(seed)
    waiting = list(make_changes(catalog, chance))
    while waiting:
        change_id = chance.choice(waiting)
        try:
            undo(catalog, change_id)
            waiting.remove(change_id)
        except ConflictError:
            assert change_id != max(waiting)
        for view, link in (("v_events", "event_id"), ("v_stations", "station_id")):
            assert not column(
                catalog, f"SELECT phase_id FROM phases WHERE {link} NOT IN (SELECT {link} FROM {view})"
            )
    assert table_rows(catalog) == imported


def replayed(catalog, target, tmp_path):
    (tmp_path / "fixes.toml").write_text(export_corrections(catalog)[0], encoding="utf-8")
    store(target, small_bulletin())
    return replay_corrections(target, tmp_path / "fixes.toml")


@seeds(12)
def test_export_fresh_import_and_replay_give_the_same_views(catalog, templates, tmp_path, seed):
    store(catalog, small_bulletin())
    made = make_changes(catalog, random.Random(100 + seed))
    fresh = templates(tmp_path / "fresh.db")
    assert replayed(catalog, fresh, tmp_path).applied == len(made)
    assert view_rows(fresh) == view_rows(catalog)
    assert replay_corrections(fresh, tmp_path / "fixes.toml").present == len(made)
    assert view_rows(fresh) == view_rows(catalog)


def test_corrections_replay_from_sqlite_onto_postgresql(catalog, postgres_url, tmp_path):
    store(catalog, small_bulletin())
    make_changes(catalog, random.Random(7), 30)
    server = Catalog.open(postgres_url, create=True)
    replayed(catalog, server, tmp_path)
    assert view_rows(server) == view_rows(catalog)
