"""The paper's own part of `check`, which counts the trips across its junction."""

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.blocks import Fact
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words import wording
from throughrun_moo.reports.words.measures import main_figures
from throughrun_moo.study.check import Check


def check_facts(checkup: Check) -> list[Fact]:
    """The trips, the baseline and the search."""
    hour = checkup.busiest
    trips = (
        "{kept:,.0f} kept, of which {crossing:,.0f} cross the junction between the lines; "
        "{dropped:,.0f} dropped"
    )
    plan = wording.plan_code(hour.scenario, hour.baseline.services)
    size = plural(hour.search_space, "plan")
    return [
        ("Trips/h", trips.format(**hour.trips)),
        ("Baseline", f"{plan} ({wording.baseline_origin(hour.scenario)})"),
        ("", main_figures(hour.baseline)),
        ("Search", f"{size}; {wording.exact_reach_words(hour.exact_reach)}"),
    ]


def print_check_tables(terminal: Terminal, checkup: Check) -> None:
    """The busiest sections, and any periods."""
    shown = checkup.scenario.network.shown
    rows = [
        [f"{one.line}, {one.direction}", *map(shown, one.ends), f"{one.passengers:,.0f}"]
        for one in checkup.busiest.busiest_sections
    ]
    terminal.table(["Busiest sections", "From", "To", "Passengers/h"], rows, left=3)
    rows = [
        [
            period.title,
            *(f"{count:,.0f}" for count in hour.trips.values()),
            wording.slashed(service.frequency for service in hour.baseline.services),
        ]
        for period, hour in zip(checkup.scenario.periods, checkup.periods, strict=True)
    ]
    if rows:
        baseline = wording.baseline_heading(checkup.scenario)
        terminal.table(["Period", "Trips/h kept", "Dropped", "Crossing", baseline], rows)
