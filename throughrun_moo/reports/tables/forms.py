"""The form of a scenario's tables. The paper's model has its own, by the paper's eight variables.

This is the one adapter to that form. Its tables are ordinary blocks.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from throughrun_moo.domain.errors import plural
from throughrun_moo.domain.objectives import USUAL_KEYS
from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.plans.records import FORMAT_OF_MODEL
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Block, Fact, Sentence, TextTable
from throughrun_moo.reports.tables import services
from throughrun_moo.reports.tables.rivals import matching_reference, runner_up
from throughrun_moo.reports.words import track, wording
from throughrun_moo.reports.words.measures import (
    MEASURES,
    Measure,
    measures_of,
)
from throughrun_moo.study.answers.result import Result
from throughrun_moo.study.check import Check

PLAN_LABELS = (
    "f1 Line A trains/h",
    "f2 Line B trains/h",
    "f3 Through trains/h",
    "N0 From station",
    "N1 To station",
    "m1 Line A cars",
    "m2 Line B cars",
    "m3 Through cars",
)
_SHORT_KEYS = ("wait_h", "transfer_h", *USUAL_KEYS, "score")


class TableForm(NamedTuple):
    """The parts of the reports for which the paper has a form of its own."""

    comparison: Callable[[Result], list[Block]]
    """One plan against the baseline."""
    published: Callable[[Result], list[Block]]
    """The same in a few lines, where the paper has printed a plan for these weights."""
    track_facts: Callable[[Scenario], list[Fact]]
    """The lines, and how they meet."""
    check_facts: Callable[[Check], list[Fact]]
    """The size of the search."""
    check_tables: Callable[[Check], Sequence[Block]]
    """Where and when the demand is highest."""
    offers: tuple[str, ...]
    """The options that a page may suggest in this form alone."""


def form_for(scenario: Scenario) -> TableForm:
    """The paper's form where plans are stored as its eight variables, and else that by services."""
    if FORMAT_OF_MODEL[str(scenario.model)] == 1:
        return TableForm(
            comparison=_table_3,
            published=_short_table_3,
            track_facts=_track_facts,
            check_facts=_check_facts,
            check_tables=_check_tables,
            offers=("--through",),
        )
    return TableForm(
        comparison=services.comparison,
        published=lambda _: [],
        track_facts=track.track_facts,
        check_facts=services.check_facts,
        check_tables=services.check_tables,
        offers=("--extra",),
    )


def plan_cells(scenario: Scenario, plan: Plan) -> list[str]:
    """The eight variables of `PLAN_LABELS`, with stations by number as in the paper."""
    ends = [scenario.pair.names.index(end) + 1 for end in plan.through or ()] or [0, 0]
    return [str(value or "-") for value in (*plan.frequencies, *ends, *plan.cars)]


def short_cells(scenario: Scenario, plan: Plan) -> list[str]:
    """`plan_cells` in three: such as `10/18/11`, `5-19` and `6/6/6`."""
    cells = plan_cells(scenario, plan)
    ends = "-".join(cells[3:5]) if plan.through else "-"
    return ["/".join(cells[:3]), ends, "/".join(cells[5:])]


def printed_cells(printed: Mapping[str, float], measures: Sequence[Measure]) -> list[str]:
    """The figures that a source prints for a plan. One that it leaves out gets a dash."""
    return [one.show(printed[one.key]) if one.key in printed else "-" for one in measures]


def _table_3(result: Result) -> list[Block]:
    """The paper's Table 3, turned on its side so that it fits."""
    scenario = result.scenario
    base = result.baseline.paper_plan
    plan = result.subject.paper_plan
    measures = measures_of(scenario, result.baseline)

    def column(evaluation: Evaluation) -> list[str]:
        figures = [measure.of(evaluation) for measure in measures]
        return plan_cells(scenario, evaluation.paper_plan) + figures

    steps = [*_steps(plan.frequencies, base.frequencies), "", "", *_steps(plan.cars, base.cars)]
    changes = [measure.change_of(result.subject, result.baseline) for measure in measures]
    columns = {
        "": [*PLAN_LABELS, *(measure.row_label for measure in measures)],
        wording.baseline_name(scenario).capitalize().replace(" ", "\n"): column(result.baseline),
        "Plan": column(result.subject),
        "Change": steps + changes,
    }
    if runner := runner_up(result):
        title, rival = runner
        columns[title] = column(rival)
    keyed = [result.best]
    note = ""
    if match := matching_reference(result):
        reference, again = match
        variables = plan_cells(scenario, again.paper_plan)
        columns["Reference\nprinted"] = variables + printed_cells(reference.printed, measures)
        columns["Reference\nhere"] = column(again)
        keyed.append(again)
        note = f" The reference plan is {reference.name}."
    key = Sentence(_key_sentence(scenario, keyed) + note)
    return [TextTable.of_columns(columns), key]


def _short_table_3(result: Result) -> list[Block]:
    """With a row for each plan, as the paper has it."""
    match = matching_reference(result)
    if not (match and match[0].printed):
        return []
    reference, again = match
    measures = [MEASURES[key] for key in _SHORT_KEYS]
    plans = {"Baseline": result.baseline, "Plan": result.subject, "Printed": again, "Here": again}
    rows = []
    for title, plan in plans.items():
        figures = reference.printed if title == "Printed" else plan.to_record()
        variables = short_cells(result.scenario, plan.paper_plan)
        rows.append([title, *variables, *printed_cells(figures, measures)])
    note = f"Beside the plan of {reference.name}, as printed and as recomputed here:"
    return [TextTable(["", "f", "N", "m", *(one.symbol for one in measures)], rows, note=note)]


def _steps(new: Sequence[int], old: Sequence[int]) -> list[str]:
    return [f"{x - y:+}" if x != y else "" for x, y in zip(new, old, strict=True)]


def _key_sentence(scenario: Scenario, plans: Sequence[Evaluation]) -> str:
    """What A, B and the station numbers of some plans stand for."""
    pair = scenario.pair
    ends = {end for plan in plans for end in plan.paper_plan.through or ()}
    numbered = enumerate(pair.names, start=1)
    stations = "; ".join(f"{n} {pair.shown_in_full(name)}" for n, name in numbered if name in ends)
    lines = f"Line A is {pair.a.name}, and line B is {pair.b.name}."
    return f"{lines} Stations: {stations}." if stations else lines


def _track_facts(scenario: Scenario) -> list[Fact]:
    """Lines A and B, and how they meet."""
    pair = scenario.pair
    facts = [
        (
            f"Line {letter}",
            f"{line.name}: {len(line.names)} stations and {line.length_km:.1f} km, from "
            f"{pair.shown(line.names[0])} to {pair.shown(line.names[-1])}. "
            f"Turn-backs: {'; '.join(map(pair.shown_in_full, turnbacks))}.",
        )
        for letter, line, turnbacks in zip("AB", pair.lines, pair.turnbacks, strict=True)
    ]
    return [*facts, ("Junction", f"{pair.shown_in_full(pair.junction)} ({pair.shape})")]


def _check_facts(check: Check) -> list[Fact]:
    demand = check.busiest
    size = plural(demand.search_space or 0, "plan")
    return [("Search", f"{size}; {wording.exact_reach_words(demand.exact_reach)}")]


def _check_tables(check: Check) -> list[TextTable]:
    """The baseline's services, the busiest sections, and any periods."""
    shown = check.scenario.network.shown
    rows = [
        [one.line, *map(shown, one.ends), f"{one.passengers:,.0f}"]
        for one in check.busiest.busiest_sections
    ]
    tables = [
        services.baseline_table(check.busiest.scenario, check.busiest.baseline),
        TextTable(["Busiest sections", "From", "To", "Passengers/h"], rows, left=3),
    ]
    rows = []
    for period, demand in zip(check.scenario.periods, check.periods, strict=True):
        trips = [f"{count:,.0f}" for count in demand.trips.values()]
        frequencies = wording.slashed(service.frequency for service in demand.baseline.services)
        rows.append([period.title, *trips, frequencies])
    if rows:
        baseline = wording.baseline_heading(check.scenario)
        tables.append(TextTable(["Period", "Trips/h kept", "Dropped", "Crossing", baseline], rows))
    return tables
