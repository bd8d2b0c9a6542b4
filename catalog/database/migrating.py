"""Bringing a database to the present format, in one transaction."""

from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from alembic import command
from alembic.config import Config
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from catalog.database.engines import copy_sqlite_file
from catalog.database.versions import stored_revision
from catalog.database.views import VIEWS, create_views, drop_views
from catalog.errors import QuakebookError

if TYPE_CHECKING:
    from catalog.database.handle import Catalog


def alembic_config(scripts: Path | None = None) -> Config:
    config = Config()
    config.set_main_option("script_location", str(scripts or files("migrations")).replace("%", "%%"))
    return config


def _refuse_unknown(revision: str | None, directory: ScriptDirectory, name: str) -> None:
    if revision and revision not in {script.revision for script in directory.walk_revisions()}:
        raise QuakebookError(
            f"{name} has format {revision}, from a newer quakebook; it was left untouched.\n"
            "Upgrade quakebook to open it."
        )


def _back_up(path: Path, revision: str) -> Path:
    target, attempt = path.with_name(f"{path.name}.format-{revision}.bak"), 1
    while target.exists():
        attempt += 1
        target = path.with_name(f"{path.name}.format-{revision}.{attempt}.bak")
    copy_sqlite_file(path, target)
    return target


def _lift_own_objects(connection: Connection) -> list[str]:
    """Drop a user's own views and triggers, which a table rebuild trips on or loses; give their SQL."""
    query = "SELECT type, name, sql FROM sqlite_master WHERE type IN ('view', 'trigger') ORDER BY type DESC"
    objects = [row for row in connection.exec_driver_sql(query).all() if row.name not in VIEWS]
    quote = connection.dialect.identifier_preparer.quote_identifier
    for kind, name, _ in objects:
        connection.exec_driver_sql(f"DROP {kind} IF EXISTS {quote(name)}")
    return [sql for _, _, sql in objects]


def migrate(catalog: "Catalog", scripts: Path | None = None) -> Path | None:
    """Create or upgrade a catalogue. Gives the backup that was made first, if it is an existing file."""
    config = alembic_config(scripts)
    directory = ScriptDirectory.from_config(config)
    _refuse_unknown(catalog.revision(), directory, catalog.name)
    # With foreign keys on, rebuilding a SQLite table would delete or orphan its children.
    with catalog.writing(foreign_keys=False) as connection:
        revision = stored_revision(connection, catalog.name)
        if revision == directory.get_current_head():
            return None
        backup = _back_up(catalog.path, revision) if catalog.path and revision else None
        own_objects = _lift_own_objects(connection) if catalog.path else []
        drop_views(connection)
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        create_views(connection)
        for sql in own_objects:
            connection.exec_driver_sql(sql)
        if catalog.path and (orphan := connection.exec_driver_sql("PRAGMA foreign_key_check").first()):
            raise QuakebookError(
                f"upgrading {catalog.name} would orphan rows of {orphan[0]}; nothing was changed"
            )
    return backup
