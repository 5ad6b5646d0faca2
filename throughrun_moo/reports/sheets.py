"""A titled table of text, which the terminal, Markdown and the pages all show alike."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Sheet:
    """A table with a title and a note. Without rows, it is only those."""

    title: str
    note: str = ""
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    left: int = 1
    """This many columns hold words, and the rest figures."""

    def markdown(self) -> str:
        """For the project's own text only: nothing is escaped."""
        rule = ["---" if n < self.left else "--:" for n in range(len(self.headings))]
        headings = [" ".join(heading.split()) for heading in self.headings]
        lines = [f"| {' | '.join(row)} |" for row in (headings, rule, *self.rows)]
        parts = (f"### {self.title}", self.note, "\n".join(lines) if self.rows else "")
        return "\n\n".join(filter(None, parts))
