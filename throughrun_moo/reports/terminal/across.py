"""One plan across the values of a column, in the terminal."""

from throughrun_moo.reports.across import Across
from throughrun_moo.reports.terminal.console import Terminal


def print_across(across: Across) -> None:
    """The tables, and then the verdict."""
    terminal = Terminal()
    terminal.say()
    for sheet in across.sheets():
        terminal.sheet(sheet)
    terminal.say(across.spread())
    terminal.say(across.verdict(), "red" if across.overloaded else "green")
