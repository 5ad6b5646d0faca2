"""One plan across the values of a column, in words and tables."""

from collections import defaultdict

from throughrun_moo.reports.measures import MEASURES
from throughrun_moo.reports.sheets import Sheet
from throughrun_moo.reports.wording import some
from throughrun_moo.study.many_days import Across

_MOST_SECTIONS = 15


def across_verdict(across: Across) -> str:
    """Whether the plan keeps the load limit throughout, and with how much room."""
    worst = max(across.trials, key=lambda trial: trial.evaluation.max_load_factor)
    count = len(across.trials)
    limit = f"{100 * across.scenario.operation.max_load_factor:g}%"
    every = f"all {count} values" if count > 1 else "the one value"
    if over := across.overloaded:
        return (
            f"The plan is over the load limit of {limit} on {len(over)} of {count} values of "
            f"{across.column}: {some([trial.value for trial in over])}. On the worst, "
            f"{worst.value}, demand would have to fall by {-(worst.growth or 0):.1%}."
        )
    return (
        f"The plan keeps the load limit of {limit} on {every} of {across.column}. On "
        f"the fullest, {worst.value}, demand can grow by {worst.growth or 0:.1%} before it "
        "overloads."
    )


def across_ranges(across: Across) -> str:
    """`ranges`, in words."""
    sentences = []
    for key, values in across.ranges.items():
        measure = MEASURES[key]
        low, middle, high = map(measure.show, values.values())
        sentences.append(
            f"{measure.name} runs from {low} to {high} {measure.unit} (median {middle})."
        )
    return " ".join(sentences)


def across_sheets(across: Across) -> list[Sheet]:
    """A row for each value, and then the sections that are overloaded, if any are."""
    return [_values_sheet(across), *([_sections_sheet(across)] if across.overloaded else [])]


def _values_sheet(across: Across) -> Sheet:
    keys = list(across.ranges)
    rows = [
        [
            trial.value,
            f"{trial.trips:,.0f}",
            *(MEASURES[key].show(getattr(trial.evaluation, key)) for key in keys),
            "-" if trial.growth is None else f"{trial.growth:+.1%}",
            str(sum(broken.is_overload for broken in trial.evaluation.violations) or "-"),
        ]
        for trial in across.trials
    ]
    headings = [across.column, "Trips/h", "Time\nT, h", "Highest\nload, %", "Room to\ngrow"]
    note = "Room to grow is how much all trips can grow alike before a train overloads."
    return Sheet(f"By {across.column}", note, [*headings, "Sections\nover"], rows)


def _sections_sheet(across: Across) -> Sheet:
    over: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
    network = across.scenario.network
    labels = {route.name: route.label(network) for route in across.trials[0].evaluation.routes}
    for trial in across.overloaded:
        for broken in trial.evaluation.violations:
            if broken.is_overload and broken.section and broken.service_name:
                section = " to ".join(map(network.shown, broken.section))
                over[section, labels[broken.service_name]][trial.value] = broken.value
    worst = sorted(over.items(), key=lambda item: -max(item[1].values()))
    rows = [
        [*where, some(list(loads)), f"{100 * max(loads.values()):.1f}"]
        for where, loads in worst[:_MOST_SECTIONS]
    ]
    is_cut = len(worst) > len(rows)
    note = f"The worst {len(rows)} of {len(worst)}; --json lists all." if is_cut else ""
    headings = ["Section", "Service", across.column, "Highest\nload, %"]
    return Sheet("Sections over the limit", note, headings, rows, left=3)
