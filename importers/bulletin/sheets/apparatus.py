"""The sentences under `Appareils`: what each instrument is, and which components it writes."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from importers.bulletin.sheets.sections import PART_TITLE
from importers.bulletin.typography.markup import Line, flat, without_superscripts
from importers.bulletin.typography.numbers import NUMBER, grouped

PERIOD_STATEMENT = re.compile(r"\bT ?(?:_\{[0o]\}|[0o])? ?=")

_LETTER = re.compile(r"[-• ]*(?:([A-Ha-h])\) ?)?")
_COUNT = re.compile(r"(?:Un|Une|Deux|Trois|Quatre) +", re.IGNORECASE)
_COMPONENTS = re.compile(r"Comp(?:osantes?|\.) ?:? ?([^()]*)", re.IGNORECASE)
_MASSES = re.compile(r"masses? ?:? ?([^()]*kg)", re.IGNORECASE)
_COMPONENT = re.compile(r"\b(?:[NS]\.? ?-?[EW]|E\.? ?-?W|N\.? ?-?S|[ZNEV])\b")
_AXES = {"NS": "N", "EW": "E", "V": "Z"}
_SETTING = re.compile(r"[^:()]{3,40}:")
_INSTRUMENT_WORD = re.compile(r"pendule|graphe|mètre|scope", re.IGNORECASE)


@dataclass
class Apparatus:
    line: int
    kind: str | None = None
    letter: str | None = None
    components: list[str] = field(default_factory=list)
    masses_kg: list[float] = field(default_factory=list)
    is_undamped: bool = False
    constants: str = ""  # those that its own sentence gives

    def mass_of(self, component: str | None) -> float | None:
        """`masses : 10 et 12 kg` go with the components in order."""
        if len(self.masses_kg) == len(self.components) and component in self.components:
            return self.masses_kg[self.components.index(component)]
        return self.masses_kg[0] if len(self.masses_kg) == 1 else None


def components_in(text: str) -> list[str]:
    """`Z., N. et E.` are three components; `N. E. et N. W.` are two."""
    names = (re.sub(r"[-. ]", "", name) for name in _COMPONENT.findall(text))
    return [_AXES.get(name, name) for name in names]


def _apparatus(line: int, text: str) -> Apparatus:
    start = _LETTER.match(text)
    assert start  # the pattern also matches nothing
    period = PERIOD_STATEMENT.search(text)
    description = without_superscripts(text[start.end() : period.start() if period else None])
    kind = _COUNT.sub("", re.sub(r" ?\([^()]*\)|, non amortis?", "", description), count=1).strip(" .*")
    components, masses = _COMPONENTS.search(text), _MASSES.search(text)
    # A "pendule vertical" hangs upright and writes horizontal motion.
    is_vertical = bool(re.search(r"graphes? vertica", kind))
    return Apparatus(
        line,
        flat(kind[:1].upper() + kind[1:]) or None,
        start[1] and start[1].upper(),
        components_in(components[1]) if components else ["Z"] if is_vertical else [],
        [grouped(mass) for mass in re.findall(NUMBER, masses[1])] if masses else [],
        is_undamped="non amorti" in text,
        constants=text[period.start() :] if period else "",
    )


def read_apparatus(lines: Iterable[Line]) -> tuple[list[Apparatus], list[Line]]:
    """The instruments, and the lines that are remarks, such as `Correction de la pendule : ?`."""
    sentences: list[tuple[int, str]] = []
    remarks: list[Line] = []
    for line in lines:
        title = PART_TITLE.match(line.text)
        text = line.text[title.end() if title else 0 :].strip()
        setting = _SETTING.match(text)
        if sentences and (text.startswith("(") or text[:1].islower() or PERIOD_STATEMENT.match(text)):
            sentences[-1] = (sentences[-1][0], f"{sentences[-1][1]} {text}")
        elif setting and not _INSTRUMENT_WORD.search(setting[0].split()[0]):
            remarks.append(line)
        elif text:
            sentences.append((line.number, text))
    return [_apparatus(line, text) for line, text in sentences], remarks
