"""A small CSV of measurements, read strictly: a cell that is not a number stops the run and names its line."""

import csv
import io
import math
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from catalog.errors import InputError
from catalog.values.sphere import KM_PER_DEGREE

_MAX_BYTES = 200 * 2**20
_LARGEST_VALUE = 1e9
_OTHER_NAMES = {"travel_time_s": "time_s", "km": "distance_km", "event_id": "event"}
_TEXT_COLUMNS = ("event", "station", "phase", "region")
_NEVER_NEGATIVE = ("distance_km", "distance_deg", "distance_error_km", "time_error_s")


def read_measurements(path: Path, required: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    """The named numeric columns, any of event, station, phase and region, and each row's `source` and `line`.

    Commas, semicolons or tabs part the cells; with the last two a decimal comma is read too. `distance_deg`
    serves for `distance_km`, and lines that start with # are comments.
    """
    rows, delimiter = _rows(path)
    header_line, header = rows[0]
    names = [_OTHER_NAMES.get(name.lower(), name.lower()) for name in header]
    in_degrees = "distance_km" not in names and "distance_deg" in names
    numeric = [
        "distance_deg" if in_degrees and name == "distance_km" else name for name in (*required, *optional)
    ]
    needed = numeric[: len(required)]
    if missing := [name for name in needed if name not in names]:
        cause = f"the header lacks {', '.join(missing)}; the columns needed are {', '.join(required)}"
        raise InputError(cause, str(path), header_line)
    if twice := [name for name in (*numeric, *_TEXT_COLUMNS) if names.count(name) > 1]:
        raise InputError(f"the column {twice[0]} comes twice", str(path), header_line)
    if len(rows) == 1:
        raise InputError("there are no rows under the header", str(path))
    records = []
    for line, cells in rows[1:]:
        if any(cells[len(names) :]):
            raise InputError(f"{len(cells)} cells under a header of {len(names)}", str(path), line)
        row = dict(zip(names, cells + [""] * len(names), strict=False))
        try:
            numbers = {x: _number(x, row[x], delimiter, x in needed) for x in numeric if x in row}
        except ValueError as error:
            raise InputError(str(error), str(path), line) from None
        records.append({**{x: row[x] or None for x in _TEXT_COLUMNS if x in row}, **numbers, "line": line})
    table = pd.DataFrame(records).assign(source=path.name)
    if in_degrees and "distance_deg" in table:
        table["distance_km"] = table.pop("distance_deg") * KM_PER_DEGREE
    return table


def _rows(path: Path) -> tuple[list[tuple[int, list[str]]], str]:
    text = _text(path)
    lines = ["\n" if line.lstrip().startswith("#") else line for line in io.StringIO(text, newline=None)]
    header = next((line for line in lines if line.strip()), "")
    reader = csv.reader(lines, delimiter=max(",;\t", key=header.count), strict=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"not a CSV: {error}", str(path), reader.line_num) from None
    if not (rows := [row for row in rows if any(row[1])]):
        raise InputError("the file is empty", str(path))
    return rows, reader.dialect.delimiter


def _text(path: Path) -> str:
    try:
        with path.open("rb") as stream:
            data = stream.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", str(path)) from None
    if len(data) > _MAX_BYTES:
        raise InputError("the file is too large to read whole; import it instead", str(path))
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return data.decode("utf-16", "replace")
    if b"\0" in data:
        raise InputError("the file is binary, not a CSV", str(path))
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _number(name: str, text: str, delimiter: str, is_required: bool) -> float:
    if not text and not is_required:
        return math.nan
    try:
        value = float(text if delimiter == "," else text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST_VALUE or "_" in text:
        raise ValueError(f"{name} is {text[:20]!r}, not a usable number" if text else f"{name} is empty")
    if value < 0 and name in _NEVER_NEGATIVE:
        raise ValueError(f"{name} is {text}, and cannot be negative")
    return value
