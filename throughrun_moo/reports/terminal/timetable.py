"""A timetable in the terminal."""

from throughrun_moo.reports.questions.timetable import sheets
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words.timetable import check_sentence, findings, lead_sentence
from throughrun_moo.timetable.values import Timetable


def print_timetable(timetable: Timetable) -> None:
    """The plan, its table, how it compares with the model, and what was checked."""
    scenario = timetable.scenario
    terminal = Terminal()
    terminal.heading(scenario.name, scenario.demand.label)
    terminal.say(lead_sentence(timetable), "bold")
    terminal.say()
    for sheet in sheets(timetable):
        terminal.sheet(sheet)
    for sentence in findings(timetable):
        terminal.paragraph(sentence)
    terminal.say(check_sentence(timetable), "yellow" if timetable.is_overloaded else "green")
