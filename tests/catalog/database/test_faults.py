import os
import random
import signal

import pytest

from catalog.database import Catalog, engines
from catalog.errors import QuakebookError
from support.killing import copier, fingerprint, kill_trials, kinds_of_work, many_readings, run_apart
from support.storing import store

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")
KINDS = ["import", "edit", "migration"]
SIZE = 1000


@pytest.fixture
def filled(catalog):
    store(catalog, many_readings(SIZE))
    return catalog


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_kill_leaves_the_state_before_or_after(filled, tmp_path, request, database, kind):
    location, kills = (
        (tmp_path / "copy.db", 4) if database == "sqlite" else (request.getfixturevalue("postgres_url"), 1)
    )
    found = kill_trials(
        copier(filled, location), kinds_of_work(tmp_path, SIZE)[kind], random.Random(1), kills
    )
    assert len(found) == kills
    assert "between" not in found


def test_a_reader_rolls_back_what_a_killed_writer_had_already_written(filled):
    before, size = fingerprint(filled), filled.path.stat().st_size

    def write_and_die(catalog):
        with catalog.writing() as connection:
            connection.exec_driver_sql("PRAGMA cache_size = 1")
            connection.exec_driver_sql("UPDATE phases SET remark = hex(randomblob(500))")
            os.kill(os.getpid(), signal.SIGKILL)

    run_apart(write_and_die, filled.location)
    assert filled.path.stat().st_size > size
    assert fingerprint(Catalog.open(filled.path)) == before


@pytest.mark.parametrize("kind", KINDS)
def test_a_full_database_is_left_as_it_was(filled, tmp_path, monkeypatch, kind):
    before, connect = fingerprint(filled), engines.connect_sqlite

    def cramped(path, **settings):
        connection = connect(path, **settings)
        connection.execute("PRAGMA max_page_count = 1")
        return connection

    monkeypatch.setattr(engines, "connect_sqlite", cramped)
    with pytest.raises(QuakebookError, match=r"disk is full.*Nothing was changed"):
        kinds_of_work(tmp_path, SIZE)[kind](filled)
    assert fingerprint(filled) == before


@pytest.mark.parametrize("kind", KINDS)
def test_a_disk_that_refuses_writes_leaves_the_file_as_it_was(filled, tmp_path, kind):
    resource = pytest.importorskip("resource")
    before, work = fingerprint(filled), kinds_of_work(tmp_path, SIZE)[kind]

    def work_without_room(catalog):
        resource.setrlimit(resource.RLIMIT_FSIZE, (catalog.path.stat().st_size,) * 2)
        with pytest.raises(QuakebookError, match="disk is full"):
            work(catalog)

    run_apart(work_without_room, filled.location)
    assert fingerprint(filled) == before
