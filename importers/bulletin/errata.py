"""The publisher's errata: `A la page 67, Mizusawa, au lieu de : Δ = 3184 km., lire : Δ = 3137 km.`"""

import re
from collections.abc import Iterator, Sequence

from catalog.records import ErratumRecord, FindingRecord
from importers.bulletin import findings
from importers.bulletin.typography.markup import Line, flat
from importers.bulletin.typography.quantities import statements

_TITLE = re.compile(r"ERRAT(?:A|UM)\.?", re.IGNORECASE)
_INSTEAD = "au lieu de"
_ERRATUM = re.compile(rf"(?:(.*), ?)?([^,]+), ?{_INSTEAD} ?:?(.*?)\b(?:lire|lisez) ?:?(.*)")


def _entries(lines: Sequence[Line]) -> Iterator[Line]:
    """An erratum may wrap; the next starts after a blank line or at its own `au lieu de`."""
    entry, last = None, 0
    for line in lines:
        text = line.text.replace("*", "")
        is_unfinished = entry is not None and _INSTEAD in entry.text and entry.text.endswith(":")
        if entry and _INSTEAD not in text and (line.number == last + 1 or is_unfinished):
            entry = Line(entry.number, f"{entry.text} {text}")
        else:
            yield from [entry] if entry else []
            entry = Line(line.number, text)
        last = line.number
    yield from [entry] if entry else []


def _erratum(entry: Line, volume: str | None) -> ErratumRecord:
    parts = _ERRATUM.fullmatch(entry.text[:500])
    stated = [list(statements(side)) for side in parts.groups()[2:]] if parts else []
    if not parts or [len(side) for side in stated] != [1, 1] or stated[0][0].field != stated[1][0].field:
        raise ValueError("it does not correct a station's distance, position or height")
    page = re.search(r"page \d+", (parts[1] or "").lower())
    return ErratumRecord(
        line=entry.number,
        subject=flat(parts[2]),
        field=stated[0][0].field,
        printed=stated[0][0].value(),
        corrected=stated[1][0].value(),
        remark=", ".join(filter(None, [volume, page[0] if page else None])) or None,
    )


def find_errata(lines: Sequence[Line]) -> list[Line]:
    """The lines under the title, as far as the next one in capitals."""
    start = next((place for place, line in enumerate(lines) if _TITLE.fullmatch(line.text)), len(lines))
    rest = lines[start + 1 :]
    end = next((n for n, line in enumerate(rest) if line.text.isupper() and "=" not in line.text), len(rest))
    return list(rest[:end])


def read_errata(lines: Sequence[Line]) -> Iterator[ErratumRecord | FindingRecord]:
    volume = None
    for entry in _entries(lines):
        if entry.text.endswith(":") and _INSTEAD not in entry.text:
            volume = flat(entry.text).rstrip(" :")
            continue
        try:
            yield _erratum(entry, volume)
        except ValueError as why:
            yield findings.passed_over(entry.number, f"the erratum {entry.quoted} is not read: {why}")
