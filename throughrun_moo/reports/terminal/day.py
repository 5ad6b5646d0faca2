"""A day plan, in the terminal."""

from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words import day, wording
from throughrun_moo.reports.words.many_days import grid_sentence, grid_sheet, other_faults
from throughrun_moo.reports.words.proof import day_opinion_sentence, overloads_in_day
from throughrun_moo.reports.words.verdict import day_verdict
from throughrun_moo.study.day_result import DayResult
from throughrun_moo.study.many_days import TriedDay


def print_day(result: DayResult) -> None:
    """The day's plan, its tables, and how good it is known to be."""
    terminal = Terminal()
    scenario = result.scenario
    terminal.heading(scenario.name, scenario.demand.label, wording.baseline_caveat(scenario))
    terminal.verdict(day_verdict(result))
    terminal.paragraph(day.day_holding_sentences(result))
    terminal.paragraph(day.steadiness_sentences(result), "yellow" * day.stops_and_starts(result))
    terminal.paragraph(day.recoupling_sentence(result))
    terminal.paragraph(day_opinion_sentence(result), "red" if overloads_in_day(result) else "")
    for sheet in day.sheets(result):
        terminal.sheet(sheet)
    if result.holding:
        terminal.wide_sheet(grid_sheet(scenario, result.holding.grid))
    terminal.say(wording.weights_sentence(scenario))
    if route_cost := day.route_cost_sentence(result):
        terminal.say(route_cost)
    if broken := day.broken_baselines_sentence(result):
        terminal.say(broken, "red")
    terminal.say(day.proof_sentence(result), "green" if result.proven else "yellow")


def print_tried_day(tried: TriedDay) -> None:
    """On which values a day keeps the load limit, and its grid."""
    terminal = Terminal()
    scenario = tried.scenario
    terminal.heading(scenario.name, scenario.demand.label)
    style = "bold red" if tried.grid.overloaded else "bold green"
    terminal.paragraph(grid_sentence(scenario, tried.grid, "day"), style)
    terminal.wide_sheet(grid_sheet(scenario, tried.grid))
    for fault in other_faults(tried):
        terminal.say(fault, "red")
