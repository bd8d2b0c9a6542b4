"""Counting what an export writes, and what its format cannot carry."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Tally:
    """`written` counts rows by kind; `caveats` counts them by a phrase in which `{s}` marks the plural."""

    on_progress: Callable[[float], None] | None = None
    written: Counter[str] = field(default_factory=Counter)
    caveats: Counter[str] = field(default_factory=Counter)

    def caveat(self, what: str, count: int = 1) -> None:
        if count:
            self.caveats[what] += count

    def sentences(self) -> tuple[str, ...]:
        return tuple(f"{n:,} {what.format(s='' if n == 1 else 's')}" for what, n in self.caveats.items())

    def advance(self, events: int) -> None:
        if self.on_progress:
            self.on_progress(events)
