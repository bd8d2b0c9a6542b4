"""One format each: text in, plain records out, no database."""

from importers.formats import FORMAT_NAMES, Format, detect_format, format_named
from importers.options import ImportOptions
from importers.source_file import SourceFile

__all__ = ["FORMAT_NAMES", "Format", "ImportOptions", "SourceFile", "detect_format", "format_named"]
