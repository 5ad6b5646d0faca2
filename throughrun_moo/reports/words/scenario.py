"""What every report says of its scenario: the title, the caveats and the inputs."""

from collections.abc import Sequence

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Block, Fact, Report, TextTable, caveat
from throughrun_moo.reports.tables.forms import form_for
from throughrun_moo.reports.words import wording
from throughrun_moo.study.answers.details import ScenarioAnswer

_STATION_LIMITS = {"max_turnbacks": "most turn-backs an hour", "platform_tracks": "platform tracks"}


def scenario_report(
    answer: ScenarioAnswer,
    kind: str,
    blocks: Sequence[Block],
    summary: TextTable,
    *,
    compares_with_baseline: bool = False,
) -> Report:
    """Some blocks, under the scenario's name and the caveats on its input.

    Args:
        answer: What they are about.
        kind: As in `Report`, like `blocks` and `summary`.
        blocks: In the order in which they are read.
        summary: For a notebook.
        compares_with_baseline: Whether the reader must know if the baseline is only derived.
    """
    scenario = answer.scenario
    caveats = [caveat(scenario.demand.label), wording.closure_caveat(scenario)]
    if compares_with_baseline:
        caveats.append(wording.baseline_caveat(scenario))
    return Report(
        title=scenario.name,
        subject="Through-running" if wording.only_through(scenario) else "Service plan",
        kind=kind,
        warnings=answer.warnings,
        caveats=caveats,
        blocks=blocks,
        summary=summary,
        credit=answer.credit,
    )


def inputs_summary(scenario: Scenario, *, with_notes: bool = True) -> list[Fact]:
    """The track, the limits, and how each file was read.

    Args:
        scenario: In either model.
        with_notes: Whether to end with what was left out or assumed.
    """
    return [
        ("Scenario", scenario.source),
        *form_for(scenario).track_facts(scenario),
        *_operation_facts(scenario),
        *_line_facts(scenario),
        *(("Read", reading) for reading in scenario.readings),
        *(("Note", note) for note in scenario.notes if with_notes),
    ]


def _operation_facts(scenario: Scenario) -> list[Fact]:
    operation = scenario.operation
    general = {
        key: value for key, value in vars(operation).items() if isinstance(value, int | float)
    }
    lists = {key: getattr(operation, key) for key in ("formations", "allowed_frequencies", "lock")}
    general |= {key: value for key, value in lists.items() if value}
    facts = [("Operation", wording.key_values(general))]
    for number, line in enumerate(scenario.network.lines):
        if own := operation.overrides(number).given():
            facts.append((f"On {line.name}", wording.key_values(own)))
    if own := operation.through.given():
        facts.append((wording.extras_noun(scenario).capitalize(), wording.key_values(own)))
    if scenario.crowding:
        given = {key: value for key, value in vars(scenario.crowding).items() if value is not None}
        facts.append(("Crowding", wording.key_values(given)))
    if scenario.costs:
        facts.append(("Costs", wording.key_values(vars(scenario.costs))))
    return facts


def _line_facts(scenario: Scenario) -> list[Fact]:
    """The limits that the list of stations sets."""
    facts = []
    for line in scenario.network.lines:
        label = f"On {line.name}"
        if line.run_min:
            facts.append((label, f"{sum(line.run_min):g} running minutes, from run_min"))
        for key, words in _STATION_LIMITS.items():
            stated = {
                scenario.network.shown(station.name): getattr(station, key)
                for station in line.stations
                if getattr(station, key) is not None
            }
            if stated:
                facts.append((label, f"{words}: {wording.key_values(stated)}"))
    return facts
