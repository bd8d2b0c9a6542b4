"""From which time of day each table counts its seconds."""

from collections.abc import Hashable, Sequence

from importers.bulletin.prose import Prose, TimeBase, states_clock_time, time_bases_in
from importers.bulletin.tables.sections import Table


def time_bases(tables: Sequence[tuple[Table, Hashable]], prose: Prose) -> dict[int, float]:
    """The base of each table that has one, by the line of its title. Tables come with their days.

    A base serves one day only, and never a table whose caption prints another time.
    """
    captioned = {
        table.title.number: base
        for table, _ in tables
        for line in table.caption
        for base in time_bases_in(line)
    }
    served: dict[TimeBase, Hashable] = {}
    bases: dict[int, float] = {}
    for table, day in sorted(tables, key=lambda pair: pair[0].title.number not in captioned):
        line = table.title.number
        if line in captioned:
            served[captioned[line]] = day
            bases[line] = captioned[line].time_of_day
        elif not any(map(states_clock_time, table.caption)):
            base = prose.time_base_for(table.number, line)
            if base and served.setdefault(base, day) == day:
                bases[line] = base.time_of_day
    return bases
