"""The paper's own part of `check`, which counts the trips across its junction."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.reports import wording
from throughrun_moo.reports.busiest import busiest_sections
from throughrun_moo.reports.checkup import Checkup, Hour
from throughrun_moo.reports.measures import main_figures
from throughrun_moo.reports.sheets import Fact
from throughrun_moo.reports.terminal.console import Terminal


def trips_of(hour: Hour) -> dict[str, float]:
    """Those kept, those dropped and those that cross the junction, per hour."""
    assert isinstance(hour.evaluator, PaperEvaluator)
    return hour.trips | {"crossing": hour.evaluator.model.assignment.crossing_trips}


def check_facts(checkup: Checkup) -> list[Fact]:
    """The trips, the baseline and the search."""
    hour = checkup.busiest
    trips = (
        "{kept:,.0f} kept, of which {crossing:,.0f} cross the junction between the lines; "
        "{dropped:,.0f} dropped"
    )
    plan = wording.plan_code(hour.scenario, hour.baseline.services)
    size = plural(hour.solver.space.size, "plan")
    return [
        ("Trips/h", trips.format(**trips_of(hour))),
        ("Baseline", f"{plan} ({wording.baseline_origin(hour.scenario)})"),
        ("", main_figures(hour.baseline)),
        ("Search", f"{size}; {wording.exact_reach_words(hour.solver.exact_reach)}"),
    ]


def print_check_tables(terminal: Terminal, checkup: Checkup) -> None:
    """The busiest sections, and any periods."""
    shown = checkup.scenario.network.shown
    rows = [
        [f"{one.line}, {one.direction}", *map(shown, one.ends), f"{one.passengers:,.0f}"]
        for one in busiest_sections(checkup.busiest.evaluator)
    ]
    terminal.table(["Busiest sections", "From", "To", "Passengers/h"], rows, left=3)
    rows = [
        [
            period.title,
            *(f"{count:,.0f}" for count in trips_of(hour).values()),
            wording.slashed(service.frequency for service in hour.baseline.services),
        ]
        for period, hour in zip(checkup.scenario.periods, checkup.periods, strict=True)
    ]
    if rows:
        baseline = wording.baseline_heading(checkup.scenario)
        terminal.table(["Period", "Trips/h kept", "Dropped", "Crossing", baseline], rows)
