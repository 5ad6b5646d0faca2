"""A day plan, in the terminal."""

from throughrun_moo.domain.day import DayResult
from throughrun_moo.reports import day, wording
from throughrun_moo.reports.second_opinion import day_opinion_sentence, overloads_in_day
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.verdict import day_verdict


def print_day(result: DayResult) -> None:
    """The day's plan, its tables, and how good it is known to be."""
    terminal = Terminal()
    scenario = result.scenario
    terminal.heading(scenario.name, scenario.demand.label, wording.baseline_caveat(scenario))
    terminal.verdict(day_verdict(result))
    terminal.paragraph(day_opinion_sentence(result), "red" if overloads_in_day(result) else "")
    for sheet in day.sheets(result):
        terminal.sheet(sheet)
    terminal.say(wording.weights_sentence(scenario))
    terminal.say(day.route_cost_sentence(result))
    if broken := day.broken_baselines_sentence(result):
        terminal.say(broken, "red")
    terminal.say(day.proof_sentence(result), "green")
