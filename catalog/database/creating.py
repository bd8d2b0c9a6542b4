"""Opening a catalogue to import into, without leaving an empty one behind."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from catalog.database.fetching import fetch_value
from catalog.database.handle import Catalog
from catalog.errors import QuakebookError


def _remove_if_unused(catalog: Catalog, path: Path) -> None:
    # Under the write lock, since another import may have started to use the new file.
    with suppress(QuakebookError, OSError), catalog.writing(keep=False) as connection:
        tables = fetch_value(connection, "SELECT COUNT(*) FROM sqlite_master")
        if not tables or not fetch_value(connection, "SELECT COUNT(*) FROM changes"):
            path.unlink()


@contextmanager
def catalog_to_fill(location: str | Path | None, *, dry_run: bool = False) -> Iterator[Catalog]:
    """The catalogue at `location`, created if need be. A file made for work that fails is removed again."""
    named = Catalog(location)
    if dry_run and named.revision() is None:
        with TemporaryDirectory() as folder:
            yield Catalog.open(Path(folder, "rehearsal.db"), create=True)
        return
    if named.path and not named.path.absolute().parent.is_dir():
        raise QuakebookError(f"{named.name} cannot be created: there is no folder {named.path.parent}")
    new_file = named.path if named.path and not named.path.exists() else None
    try:
        yield Catalog.open(location, create=True)
    except BaseException:
        if new_file:
            _remove_if_unused(named, new_file)
        raise
