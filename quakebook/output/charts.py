"""Small charts for the terminal, which read the same without colour."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.text import Text

from quakebook.output.tables import Paragraph
from quakebook.output.text import printable

_EIGHTHS = " ▏▎▍▌▋▊▉"
_COLOURS = ("cyan", "yellow", "magenta", "green", "blue", "red")


@dataclass(frozen=True)
class BarChart:
    """One labelled bar to a line, for values that are not negative."""

    labels: Sequence[str]
    values: Sequence[float]
    title: str | None = None
    show: str = "g"

    def lines(self, width: int) -> Iterator[Text]:
        if self.title:
            yield from Paragraph(self.title, "bold").lines(width)
        labels = [printable(str(label)) for label in self.labels]
        figures = [format(value, self.show) for value in self.values]
        label_width, figure_width = (max(map(cell_len, texts), default=0) for texts in (labels, figures))
        room = max(10, min(60, width - label_width - figure_width - 4))
        largest = max((value for value in self.values if math.isfinite(value)), default=0)
        for label, figure, value in zip(labels, figures, self.values, strict=True):
            eighths = max(1, round(8 * room * value / largest)) if 0 < value <= largest else 0
            bar = ("█" * (eighths // 8) + _EIGHTHS[eighths % 8]).rstrip()
            line = Text.assemble(f"{label:<{label_width}}  {figure:>{figure_width}} ", (bar, "cyan"))
            line.rstrip()
            yield line


@dataclass(frozen=True)
class Series:
    """Points drawn with one character. Later series cover earlier ones."""

    x: Sequence[float]
    y: Sequence[float]
    mark: str = "•"
    label: str | None = None


def _limits(values: list[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    return (low, high) if high > low else (low - 1, high + 1)


def _tick(value: float) -> str:
    return f"{value:.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.3g}"


@dataclass(frozen=True)
class ScatterChart:
    """With `downward`, y grows down the page, as depth does."""

    series: Sequence[Series]
    x_label: str = ""
    y_label: str = ""
    title: str | None = None
    height: int = 11
    downward: bool = False

    def lines(self, width: int) -> Iterator[Text]:
        points = [
            (float(x), float(y), each.mark, _COLOURS[number % len(_COLOURS)])
            for number, each in enumerate(self.series)
            for x, y in zip(each.x, each.y, strict=True)
            if math.isfinite(x) and math.isfinite(y)
        ]
        if not points:
            return
        legend = "   ".join(f"{each.mark} {each.label}" for each in self.series if each.label)
        for text, style in ((self.title, "bold"), ("   ".join(filter(None, (self.y_label, legend))), "dim")):
            if text:
                yield from Paragraph(text, style).lines(width)
        left, right = _limits([point[0] for point in points])
        top, bottom = _limits([point[1] for point in points])[:: 1 if self.downward else -1]
        ticks = {0: _tick(top), self.height - 1: _tick(bottom)}
        if top * bottom < 0:
            ticks.setdefault(round(top / (top - bottom) * (self.height - 1)), "0")
        margin = max(map(len, ticks.values()))
        columns = max(20, min(70, width - margin - 3))
        grid = [[(" ", "")] * columns for _ in range(self.height)]
        for x, y, mark, colour in points:
            row = round((top - y) / (top - bottom) * (self.height - 1))
            grid[row][round((x - left) / (right - left) * (columns - 1))] = (mark, colour)
        for number, cells in enumerate(grid):
            line = Text.assemble(
                (f"{ticks.get(number, ''):>{margin}} {'┤' if number in ticks else '│'}", "dim"), *cells
            )
            line.rstrip()
            yield line
        yield Text(f"{'':>{margin}} └{'─' * columns}", "dim")
        middle = printable(self.x_label).center(columns - len(_tick(left)) - len(_tick(right)))
        yield Text(f"{'':>{margin}}  {_tick(left)}{middle}{_tick(right)}", "dim")
