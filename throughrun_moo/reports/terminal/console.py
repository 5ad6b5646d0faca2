"""Writing to a terminal, where users' text must never act as markup or as control codes."""

import math
import re
import shutil
from collections.abc import Iterable, Sequence
from dataclasses import replace

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderResult
from rich.measure import Measurement
from rich.table import Table as RichTable
from rich.text import Text

from throughrun_moo.reports.blocks import Table

_INDENT = "  "


def printable(text: str) -> str:
    """Text with its control codes spelt out. Line breaks stay."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: repr(found[0])[1:-1], text)


class _Hanging:
    """Text whose lines after the first are indented."""

    def __init__(self, text: Text) -> None:
        self._text = text

    def __rich_measure__(self, console: Console, options: ConsoleOptions) -> Measurement:
        least, most = Measurement.get(console, options, self._text)
        return Measurement(least + len(_INDENT), most + len(_INDENT))

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        width = max(options.max_width - len(_INDENT), 1)
        for number, line in enumerate(self._text.wrap(console, width, overflow="fold")):
            yield Text(_INDENT if number else "") + line


class Terminal:
    """Standard output, at most 80 columns wide."""

    def __init__(self) -> None:
        self._console = Console(width=min(shutil.get_terminal_size().columns, 80))

    def say(self, text: str = "", style: str = "") -> None:
        """A paragraph, in one of rich's styles."""
        self._console.print(Text(printable(text), style=style))

    def paragraph(self, text: str, style: str = "") -> None:
        """As `say`, and then a blank line. Empty text prints nothing."""
        if text:
            self.say(text, style)
            self.say()

    def verdict(self, sentences: Sequence[str]) -> None:
        """An instruction in bold, and the reasons for it."""
        instruction, *reasons = sentences
        self.say(instruction, "bold")
        self.paragraph(" ".join(reasons))

    def heading(self, title: str, *caveats: str) -> None:
        """A title, those of the caveats that are not empty, and a blank line."""
        self.say(title, "bold")
        for caveat in filter(None, caveats):
            self.say(caveat, "yellow")
        self.say()

    def facts(self, rows: Iterable[tuple[str, str]]) -> None:
        """Labels, each with text that wraps beside it."""
        grid = RichTable.grid(padding=(0, 2))
        grid.add_column(style="bold", max_width=16, overflow="fold")
        grid.add_column(overflow="fold")
        for row in rows:
            grid.add_row(*(Text(printable(cell)) for cell in row))
        self._console.print(grid)
        self.say()

    def sheet(self, sheet: Table) -> None:
        """A table under its title and its note."""
        self.say(sheet.title, "bold")
        if sheet.note:
            self.say(sheet.note)
        if sheet.rows:
            self.table(sheet.headings, sheet.rows, sheet.left)
        else:
            self.say()

    def wide_sheet(self, sheet: Table) -> None:
        """As `sheet`, in as many tables as its columns need. Each repeats the first column."""
        lines = [sheet.headings, *sheet.rows]
        first, *others = (max(map(cell_len, column)) for column in zip(*lines, strict=True))
        fitting = max((self._console.width - first) // (max(others) + 1), 1)
        step = math.ceil(len(others) / math.ceil(len(others) / fitting))
        for start in range(1, len(others) + 1, step):
            headings, *rows = ([line[0], *line[start : start + step]] for line in lines)
            if start == 1:
                self.sheet(replace(sheet, headings=headings, rows=rows))
            else:
                self.table(headings, rows)

    def table(
        self,
        headings: Sequence[str],
        rows: Iterable[Sequence[str]],
        left: int = 1,
        *,
        hanging: bool = False,
    ) -> None:
        """A table, and a blank line.

        Args:
            headings: One for each column.
            rows: An empty one is a gap.
            left: This many columns hold words, and the rest figures.
            hanging: Whether a first cell that wraps is indented below its first line.
        """
        table = RichTable(
            box=box.SIMPLE_HEAD,
            show_edge=False,
            pad_edge=False,
            padding=0 if len(headings) > 6 else (0, 1),
        )
        for n, heading in enumerate(headings):
            if n < left:
                table.add_column(Text(printable(heading)), overflow="fold")
            else:
                table.add_column(Text(printable(heading)), justify="right", overflow="fold")
        for row in rows:
            cells = [Text(printable(cell)) for cell in row]
            table.add_row(*(_Hanging(c) if hanging and not n else c for n, c in enumerate(cells)))
        self._console.print(table)
        self.say()
