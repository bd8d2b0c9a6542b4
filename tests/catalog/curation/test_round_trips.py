"""Any sequence of changes can be undone, and can be exported and replayed."""

import random

import pytest

from catalog.curation import (
    export_corrections,
    replay_corrections,
    undo,
)
from catalog.database import Catalog
from catalog.errors import ConflictError
from support.random_changes import make_changes
from support.small_catalogue import small_bulletin, table_rows, view_rows
from support.storing import column, store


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
