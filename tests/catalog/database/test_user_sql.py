import pytest

from catalog.database.user_sql import run_query
from catalog.errors import QuakebookError
from support.small_catalogue import small_bulletin, table_rows
from support.storing import column, store

WRITES = [
    "DELETE FROM amplitudes",
    "update stations set name = 'x'",
    "/* SELECT */ DROP VIEW v_phases",
    "WITH gone AS (DELETE FROM amplitudes RETURNING 1) SELECT * FROM gone",
    "WITH t AS (SELECT 1) DELETE FROM amplitudes",
    "DELETE FROM amplitudes RETURNING 1",
    "SELECT 1; DELETE FROM amplitudes",
    "SELECT 1; COMMIT; DELETE FROM amplitudes",
    "SELECT * INTO copied FROM stations",
    "CREATE TEMP TABLE copied AS SELECT 1",
    "PRAGMA query_only = OFF",
    "PRAGMA user_version = 7",
    "PRAGMA journal_mode = WAL",
    "ATTACH 'other.db' AS other",
    "VACUUM INTO 'other.db'",
    "ANALYZE",
    "EXPLAIN ANALYZE DELETE FROM amplitudes",
    "SET TRANSACTION READ WRITE",
    "SELECT set_config('transaction_read_only', 'off', false)",
    "SELECT load_extension('other')",
]


def answer(catalog, sql):
    with run_query(catalog, sql) as found:
        return list(found.rows)


def test_no_route_writes(any_catalog, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    store(any_catalog, small_bulletin())
    before = table_rows(any_catalog), {path: path.read_bytes() for path in tmp_path.iterdir()}
    for sql in WRITES:
        with pytest.raises(QuakebookError, match="only reads"):
            answer(any_catalog, sql)
    assert (table_rows(any_catalog), {path: path.read_bytes() for path in tmp_path.iterdir()}) == before
    assert len(column(any_catalog, "SELECT phase_id FROM v_phases")) == 4


def test_words_and_signs_in_a_query_are_only_text(any_catalog):
    sql = "SELECT 'DELETE; 12:30 100%s ?' AS drop_table, 1 AS n, 2 AS n -- UPDATE\n;"
    assert answer(any_catalog, sql) == [{"drop_table": "DELETE; 12:30 100%s ?", "n": 1, "n_2": 2}]


def test_rows_stream_from_a_query_without_end(any_catalog):
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n"
    with run_query(any_catalog, endless) as found:
        assert [next(found.rows)["i"] for _ in range(2500)][-1] == 2500
