"""Draw the README's picture from a real run of `locate` on the demo: python tools/draw_report.py"""

import tempfile
from itertools import islice
from pathlib import Path

from matplotlib.figure import Figure
from rich.console import Console
from rich.text import Text

from analysis.queries.location import locate_event
from quakebook.demo import import_demo
from quakebook.reports.locating.location import location_blocks

PICTURE = Path(__file__).resolve().parents[1] / "docs/report.png"
EVENT, COLUMNS, FONT_PT = "1920-12-16T12", 80, 10
CELL_IN = (0.602 * FONT_PT / 72, 1.2 * FONT_PT / 72)
COLOURS = {"cyan": "#56c8d8", "yellow": "#e5c07b", "magenta": "#d38aea"}


def report_lines() -> list[Text]:
    with tempfile.TemporaryDirectory() as folder:
        catalog, _ = import_demo(str(Path(folder, "demo.db")))
        blocks = islice(location_blocks(locate_event(catalog, EVENT)), 2)
        lines = [line for block in blocks for line in (Text(), *block.lines(COLUMNS))]
    return [Text(f"$ quakebook locate {EVENT}", "yellow"), *lines]


def main() -> None:
    lines, console = report_lines(), Console()
    width, height = COLUMNS + 4, len(lines) + 2
    figure = Figure(figsize=(width * CELL_IN[0], height * CELL_IN[1]), facecolor="#1e222a")
    for row, line in enumerate(lines):
        for column, character in enumerate(line.plain):
            style = line.get_style_at_offset(console, column)
            colour = COLOURS.get(
                style.color.name if style.color else "", "#7f848e" if style.dim else "#dcdfe4"
            )
            font = {
                "family": "DejaVu Sans Mono",
                "size": FONT_PT,
                "weight": "bold" if style.bold else "normal",
            }
            figure.text(
                (column + 2) / width,
                1 - (row + 1.8) / height,
                character,
                color=colour,
                parse_math=False,
                **font,
            )
    figure.savefig(PICTURE, dpi=120)


if __name__ == "__main__":
    main()
