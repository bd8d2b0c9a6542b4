from dataclasses import asdict

import pytest

from catalog import records as r
from support.bulletins import EXTRACT, FULL_TEXT, of_type, records_of

# What depends on where a line falls, or on the sentences that the extract leaves out.
WORDING = {"line", "key", "remark", "extra", "subsoil", "points"}


def facts(records, kind):
    """The records with each key replaced by its rank, since keys are made from line numbers."""
    defined = of_type(records, r.StationRecord | r.EventRecord)
    rank = {key: place for place, key in enumerate(dict.fromkeys(record.key for record in defined))}
    return [
        {
            name: rank[value] if name in ("event", "station") and value else value
            for name, value in asdict(record).items()
            if name not in WORDING
        }
        for record in of_type(records, kind)
    ]


@pytest.mark.parametrize(
    "kind",
    [
        r.StationRecord,
        r.InstrumentRecord,
        r.EventRecord,
        r.OriginRecord,
        r.PhaseRecord,
        r.DistanceRecord,
        r.IntensityRecord,
        r.CurveRecord,
        r.ErratumRecord,
    ],
)
def test_the_extract_gives_what_the_full_text_gives(shared, kind):
    extract = facts(records_of(EXTRACT), kind)
    assert extract
    assert extract == facts(records_of(shared / FULL_TEXT), kind)


def test_the_extract_holds_no_footnote_or_paragraph():
    assert not [s.name for s in of_type(records_of(EXTRACT), r.StationRecord) if len(s.remark or "") > 30]
    assert (
        max(len(line) for line in EXTRACT.read_text(encoding="utf-8").splitlines() if "\t" not in line) < 200
    )
