"""Recognising a new version of a stored text, and following its lines from one version to the next."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from rapidfuzz import fuzz
from sqlalchemy import Connection

from catalog.database import Row, fetch_rows
from catalog.queries.source_text import source_text

SAME_NAME_SHARE, OTHER_NAME_SHARE = 0.5, 0.8
SIMILAR_LINE_SCORE = 55
LINE_DRIFT = 50

Line = tuple[int, str]
# Saving a spreadsheet again can change its quotes, delimiters and decimal marks throughout.
_NOT_PUNCTUATION = re.compile(r'[^\s,;."|]+')


def _lines(connection: Connection, source_id: int) -> Iterator[Line]:
    for number, text in enumerate(source_text(connection, source_id), 1):
        if words := _NOT_PUNCTUATION.findall(text):
            yield number, " ".join(words)


def replaced_versions(connection: Connection, source_id: int) -> list[int]:
    """A source and all that it has replaced, newest first."""
    sql = "SELECT source_id FROM sources WHERE replaced_by = :id"
    earlier = (row["source_id"] for row in fetch_rows(connection, sql, id=source_id))
    return [source_id, *(each for older in earlier for each in replaced_versions(connection, older))]


def earlier_version(connection: Connection, source: Row) -> tuple[int | None, str | None]:
    """The stored source that this one revises: one with its name and most of its lines. Else perhaps a hint."""
    candidates = fetch_rows(
        connection,
        """SELECT source_id, name FROM sources
        WHERE source_id <> :source_id AND replaced_by IS NULL AND format = :format AND part = :part
            AND (name = :name OR (line_count >= 20 AND ABS(line_count - :line_count) * 5 < line_count))
        ORDER BY name = :name DESC, source_id DESC LIMIT 5""",
        **{name: source[name] for name in ("source_id", "format", "part", "name", "line_count")},
    )
    ours = {hash(text) for _, text in _lines(connection, source["source_id"])} if candidates else set()
    hint = None
    for other in candidates:
        theirs = {hash(text) for _, text in _lines(connection, other["source_id"])}
        shared, same_name = len(ours & theirs), other["name"] == source["name"]
        if same_name and shared > max(2, SAME_NAME_SHARE * len(theirs)):
            return other["source_id"], None
        if hint is None and (same_name or shared > OTHER_NAME_SHARE * max(len(ours), len(theirs))):
            likeness = "has the same name" if same_name else f"({other['name']}) has nearly the same lines"
            hint = (
                f"Source {other['source_id']} {likeness}, and is kept beside this one. If this is a new "
                f"version of it, run 'quakebook undo' and import with --replaces {other['source_id']}."
            )
    return None, hint


def _unique(lines: Iterable[Line]) -> dict[str, int]:
    listed = list(lines)
    counts = Counter(text for _, text in listed)
    return {text: number for number, text in listed if counts[text] == 1}


def _alike(old: list[Line], new: list[Line]) -> Iterator[tuple[int, int]]:
    """Pair the lines of a rewritten passage, the most alike first."""
    scored = [
        (-score, abs(i - j), old_number, new[j][0])
        for i, (old_number, text) in enumerate(old)
        for j in range(max(0, i - LINE_DRIFT), min(len(new), i + LINE_DRIFT + 1))
        if (score := fuzz.ratio(text, new[j][1], score_cutoff=SIMILAR_LINE_SCORE))
    ]
    old_taken, new_taken = set(), set()
    for _, _, old_number, new_number in sorted(scored):
        if old_number not in old_taken and new_number not in new_taken:
            old_taken.add(old_number)
            new_taken.add(new_number)
            yield old_number, new_number


def follow_lines(connection: Connection, old_source: int, new_source: int) -> dict[int, int]:
    """The new number of each old line that was kept, moved or lightly changed."""
    old, new = list(_lines(connection, old_source)), list(_lines(connection, new_source))
    old_unique, new_unique = _unique(old), _unique(new)
    followed = {number: new_unique[text] for text, number in old_unique.items() if text in new_unique}
    taken = set(followed.values())
    matcher = SequenceMatcher(None, [text for _, text in old], [text for _, text in new])
    for tag, i, i_end, j, j_end in matcher.get_opcodes():
        if tag == "equal":
            pairs = [(a[0], b[0]) for a, b in zip(old[i:i_end], new[j:j_end], strict=True)]
        else:
            free = [line for line in new[j:j_end] if line[0] not in taken]
            pairs = list(_alike([line for line in old[i:i_end] if line[0] not in followed], free))
        followed.update({a: b for a, b in pairs if a not in followed and b not in taken})
    return followed
