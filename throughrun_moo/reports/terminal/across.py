"""One plan across the values of a column, in the terminal."""

from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words.many_days import across_ranges, across_sheets, across_verdict
from throughrun_moo.study.many_days import Across


def print_across(across: Across) -> None:
    """The tables, and then the verdict."""
    terminal = Terminal()
    terminal.say()
    for sheet in across_sheets(across):
        terminal.sheet(sheet)
    terminal.say(across_ranges(across))
    terminal.say(across_verdict(across), "red" if across.overloaded else "green")
