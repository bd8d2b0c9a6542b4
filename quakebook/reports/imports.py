"""What an import brought in."""

from collections.abc import Iterator
from typing import Any

from catalog.records import SEVERITIES
from catalog.storing import ImportResult, StoredSource
from quakebook.output import Block, Facts, Paragraph, counted
from quakebook.reports.curating.revisions import revision_report

_NOUNS = {
    "events": ("event", None),
    "origins": ("origin", None),
    "magnitudes": ("magnitude", None),
    "stations": ("station", None),
    "instruments": ("instrument", None),
    "phases": ("reading", None),
    "reports": ("list entry", "list entries"),
    "intensities": ("intensity point", None),
    "localities": ("place", None),
    "curves": ("travel-time curve", None),
    "errata": ("erratum", "errata"),
}


def import_rows(result: ImportResult) -> list[dict[str, Any]]:
    return [
        {
            "source_id": source.source_id,
            "source": source.name,
            "format": source.format,
            "change_id": source.change_id,
            "already_stored": source.already_stored,
            **{table: source.counts.get(table, 0) for table in _NOUNS},
            **{f"{severity}s": source.findings.get(severity, 0) for severity in SEVERITIES},
            "notices": list(source.notices),
            "differences": [vars(each) for each in source.revision.differences] if source.revision else None,
        }
        for source in result.sources
    ]


def _source_facts(source: StoredSource, dry_run: bool) -> Block:
    notes = "\n".join(source.notices) or None
    if source.already_stored:
        stored = f"{source.name} is already stored, as source {source.source_id}; nothing changed."
        return Paragraph(" ".join(filter(None, (stored, notes))))
    read = [
        counted(source.counts[table], *nouns) for table, nouns in _NOUNS.items() if table in source.counts
    ]
    findings = [counted(source.findings[name], name) for name in SEVERITIES if name in source.findings]
    pairs = [
        ("Read", ", ".join(read) or "nothing that the catalogue lacked"),
        ("Findings", f"{', '.join(findings)}; 'quakebook review' goes through them" if findings else None),
        ("Notes", notes),
    ]
    return Facts(pairs, f"{'Would import' if dry_run else 'Imported'} {source.name} ({source.format})")


def import_report(result: ImportResult, *, dry_run: bool = False) -> Iterator[Block]:
    for source in result.sources:
        yield _source_facts(source, dry_run)
        if source.revision:
            yield from revision_report(source.revision)
    if result.merged_events:
        yield Paragraph(
            f"Merged {counted(result.merged_events, 'event')} that another source or author also gives."
        )
    if result.offered_merges:
        yield Paragraph(
            f"{counted(result.offered_merges, 'event')} may repeat another. To go through them:\n"
            "  quakebook review --rule duplicate_event"
        )
    if dry_run:
        yield Paragraph("Dry run: nothing was changed.", "yellow")
