"""A titled table of text, which the terminal, Markdown and the pages all show alike."""

from collections.abc import Sequence
from dataclasses import dataclass

from throughrun_moo.reports.terminal.console import Terminal


@dataclass(frozen=True)
class Sheet:
    title: str
    note: str = ""
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    left: int = 1
    """This many columns hold words, and the rest figures."""

    def print(self, terminal: Terminal) -> None:
        terminal.say(self.title, "bold")
        if self.note:
            terminal.say(self.note)
        if self.rows:
            terminal.table(self.headings, self.rows, self.left)
        else:
            terminal.say()

    def markdown(self) -> str:
        """For the project's own text only: nothing is escaped."""
        rule = ["---" if n < self.left else "--:" for n in range(len(self.headings))]
        headings = [" ".join(heading.split()) for heading in self.headings]
        lines = [f"| {' | '.join(row)} |" for row in (headings, rule, *self.rows)]
        parts = (f"### {self.title}", self.note, "\n".join(lines) if self.rows else "")
        return "\n\n".join(filter(None, parts))
