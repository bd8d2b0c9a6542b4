"""Station terms as the locator applies them: seconds added to the predicted time."""

import csv
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from analysis.location.identification import Candidates
from analysis.location.readings import Screened
from analysis.traveltimes.phases import standard_name
from catalog.errors import InputError
from catalog.values.sphere import Floats

# By station (its name, code or id) and phase.
StationTerms = Mapping[tuple[str | int, str], float]

_SAME_WAVE = {"P": "Pn", "Pn": "P", "Pdif": "P", "S": "Sn", "Sn": "S", "PKP": "PKPdf", "PKPdf": "PKP"}


def read_terms(path: str | Path) -> StationTerms:
    """Reads a CSV file with the columns station, phase and term_s. A station is a code, a name or #ID."""
    try:
        lines = Path(path).read_text(encoding="utf-8-sig", errors="replace").replace("\0", "").splitlines()
    except OSError as error:
        raise InputError(error.strerror or "cannot be read", str(path)) from error
    rows = csv.DictReader(lines)
    if not {"station", "phase", "term_s"} <= set(rows.fieldnames or ()):
        raise InputError("station terms need the columns station, phase and term_s", str(path), 1)
    terms: dict[tuple[str | int, str], float] = {}
    for row in rows:
        if row["term_s"] == "":
            continue
        try:
            term = float(row["term_s"] or "")
        except ValueError:
            term = math.nan
        if not math.isfinite(term):
            raise InputError(f"term_s is {row['term_s']!r}, not a number", str(path), rows.line_num)
        station = (row["station"] or "").strip()
        key = (
            int(station[1:]) if re.fullmatch(r"#[0-9]{1,12}", station) else station,
            standard_name((row["phase"] or "").strip()),
        )
        if terms.setdefault(key, term) != term:
            raise InputError(f"a second, different {key[1]} term for {key[0]}", str(path), rows.line_num)
    return terms


def candidate_terms(
    terms: StationTerms | None, screened: Sequence[Screened], candidates: Candidates, phases: tuple[str, ...]
) -> Floats:
    """The term of each candidate. P and Pn stand in for each other, as do S and Sn, and PKP and PKPdf."""
    values = np.zeros(len(candidates.phase))
    if terms:
        for index, (owner, phase) in enumerate(zip(candidates.reading, candidates.phase, strict=True)):
            reading, name = screened[owner].reading, phases[phase]
            stations = (reading.site, reading.code or "", reading.station)
            keys = ((station, wave) for wave in (name, _SAME_WAVE.get(name, name)) for station in stations)
            values[index] = next((terms[key] for key in keys if key in terms), 0.0)
    return values
