"""What a scenario was understood to say, in the terminal."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.choice import tables_for
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words.scenario import inputs_summary
from throughrun_moo.study.check import Check


def print_checkup(checkup: Check) -> None:
    """The inputs, the baseline, the size of the search and the verdict."""
    scenario = checkup.scenario
    tables = tables_for(scenario)
    terminal = Terminal()
    terminal.heading(scenario.name, scenario.demand.label)
    facts = inputs_summary(scenario, with_notes=False)
    if period := checkup.busiest.scenario.period:
        facts.append(("Busiest", f"{period.title}, which the rest describes"))
    terminal.facts([*facts, *tables.check_facts(checkup)])
    tables.print_check_tables(terminal, checkup)
    if checkup.warnings:
        count = plural(len(checkup.warnings), "warning")
        terminal.say(f"The scenario can be read, with {count}.", "yellow")
    else:
        terminal.say("No problem found.", "green")
