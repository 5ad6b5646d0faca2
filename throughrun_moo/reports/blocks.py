"""A titled table of text, which the terminal, Markdown and the pages all show alike."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

Fact = tuple[str, str]
"""A label, and the text beside it."""


def under(label: str, texts: Sequence[str]) -> list[Fact]:
    """Several texts, of which only the first shows the label."""
    return [("" if number else label, text) for number, text in enumerate(texts)]


@dataclass(frozen=True)
class Table:
    """A table with a title and a note. Without rows, it is only those."""

    title: str
    note: str = ""
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    left: int = 1
    """This many columns hold words, and the rest figures."""
    marked: Collection[tuple[int, int]] = ()
    """The row and the column of each figure that a page highlights."""

    def markdown(self) -> str:
        """For the project's own text only: nothing is escaped."""
        rule = ["---" if n < self.left else "--:" for n in range(len(self.headings))]
        headings = [" ".join(heading.split()) for heading in self.headings]
        lines = [f"| {' | '.join(row)} |" for row in (headings, rule, *self.rows)]
        parts = (f"### {self.title}", self.note, "\n".join(lines) if self.rows else "")
        return "\n\n".join(filter(None, parts))
