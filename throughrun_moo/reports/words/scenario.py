"""A scenario's inputs in a few labelled lines."""

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Fact
from throughrun_moo.reports.choice import tables_for
from throughrun_moo.reports.words.wording import extras_noun, key_values


def inputs_summary(scenario: Scenario, *, with_notes: bool = True) -> list[Fact]:
    """The track, the limits, and how each file was read.

    Args:
        scenario: In either model.
        with_notes: Whether to end with what was left out or assumed.
    """
    return [
        ("Scenario", scenario.source),
        *tables_for(scenario).track_facts(scenario),
        *_operation_facts(scenario),
        *_line_facts(scenario),
        *(("Read", reading) for reading in scenario.readings),
        *(("Note", note) for note in scenario.notes if with_notes),
    ]


def _operation_facts(scenario: Scenario) -> list[Fact]:
    operation = scenario.operation
    general = {k: v for k, v in vars(operation).items() if isinstance(v, int | float)}
    facts = [("Operation", key_values({**general, "formations": operation.formations}))]
    for number, line in enumerate(scenario.network.lines):
        if own := operation.overrides(number).given():
            facts.append((f"On {line.name}", key_values(own)))
    if own := operation.through.given():
        facts.append((extras_noun(scenario).capitalize(), key_values(own)))
    if scenario.costs:
        facts.append(("Costs", key_values(vars(scenario.costs))))
    return facts


def _line_facts(scenario: Scenario) -> list[Fact]:
    """The limits that the list of stations sets."""
    facts = []
    for line in scenario.network.lines:
        label = f"On {line.name}"
        if line.run_min:
            facts.append((label, f"{sum(line.run_min):g} running minutes, from run_min"))
        capped = {
            scenario.network.shown(station.name): station.max_turnbacks
            for station in line.stations
            if station.max_turnbacks is not None
        }
        if capped:
            facts.append((label, f"most turn-backs an hour: {key_values(capped)}"))
    return facts
