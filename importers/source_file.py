"""A file to import: its bytes, and its text whatever the encoding and line ends."""

import codecs
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

from catalog.errors import InputError

MAX_FILE_BYTES = 4 * 2**30
MAX_LINE_CHARACTERS = 1_000_000
HEAD_BYTES = 2**16


class SourceFile:
    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path, self.name, self._declared_encoding = path, path.name, encoding
        try:
            self.size = path.stat().st_size
            with path.open("rb") as stream:
                self.head_bytes = stream.read(HEAD_BYTES)
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", str(path)) from error
        if not self.head_bytes.strip():
            raise InputError("the file is empty", self.name)
        if self.size > MAX_FILE_BYTES:
            raise InputError(f"the file is over the limit of {MAX_FILE_BYTES // 2**30} GiB", self.name)

    @cached_property
    def encoding(self) -> str | None:
        """None for a binary file."""
        if self._declared_encoding:
            return self._declared_encoding
        if self.head_bytes.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return "utf-16"
        return None if b"\0" in self.head_bytes else "utf-8-sig"

    @cached_property
    def head(self) -> str:
        """The start of the text, for recognising a format; empty for a binary file."""
        return self.head_bytes.decode(self.encoding, "ignore") if self.encoding else ""

    def lines(self) -> Iterator[tuple[int, str]]:
        """Each line with its number, without its line end."""
        if self.encoding is None:
            raise InputError("the file is binary, not text", self.name)
        with self.path.open(encoding=self.encoding) as stream:
            for number, line in enumerate(stream, 1):
                if len(line) > MAX_LINE_CHARACTERS:
                    raise InputError(f"longer than {MAX_LINE_CHARACTERS:,} characters", self.name, number)
                yield number, line.rstrip("\n")

    def display_lines(self) -> Iterator[str]:
        """The text to keep beside the bytes, so that a record's line can be shown; none if binary."""
        if self.encoding:
            yield from (text for _, text in self.lines())
