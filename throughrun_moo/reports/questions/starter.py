"""What `init` says of the scenario that it wrote."""

import datetime as dt
import shlex
from collections.abc import Sequence
from pathlib import Path

from throughrun_moo.domain.operation import Operation
from throughrun_moo.inputs.gtfs.drafts import NetworkDraft, ScenarioDraft
from throughrun_moo.reports.export.starter import ASSUMED_CARS, BASELINE_FILE
from throughrun_moo.reports.terminal.console import Terminal

_TO_SUPPLY = (
    "Demand. od.csv is a template of zeros: fill in trips per hour, or name your own file under "
    "[demand].",
    "Train lengths, car capacity and the limits, marked CHECK in scenario.toml.",
    "Turn-backs in stations.csv: add unused ones, and remove any where trains cannot reverse.",
)
_PAIR_LINK = (
    "Whether a track links the two lines at the junction. The model takes it that one does."
)
_TODAYS_CARS = (
    f"Today's cars per train, in {BASELINE_FILE}. Every service has {ASSUMED_CARS} for now."
)
_SPARE_LINKS = "Links to try. scenario.toml has one for each other interchange, in a comment."


def print_starter(folder: Path, files: Sequence[str], draft: ScenarioDraft | None) -> None:
    """The files, all that was inferred from a feed, and what is left to do."""
    terminal = Terminal()
    terminal.heading(f"Wrote {', '.join(files)} in {folder}")
    if draft:
        _print_draft(terminal, draft)
    else:
        terminal.say("This is an invented example that runs as it is. Put your own data in it.")
    terminal.say(f"Next: throughrun-moo check {shlex.quote(str(folder))}")


def _print_draft(terminal: Terminal, draft: ScenarioDraft) -> None:
    def points(title: str, sentences: Sequence[str]) -> None:
        if sentences:
            terminal.say(title, "bold")
            terminal.facts(("-", sentence) for sentence in sentences)

    account = draft.account
    to_supply = list(_TO_SUPPLY)
    if isinstance(draft, NetworkDraft):
        _print_lines(terminal, draft)
        _print_services(terminal, draft)
        to_supply += [_TODAYS_CARS] + [_SPARE_LINKS] * bool(draft.spare_links)
    else:
        to_supply.append(_PAIR_LINK)
    if (last := draft.publisher.end_date) and last < dt.date.today():
        to_supply.append(f"New dates under [gtfs], before an export. The feed ended on {last}.")
    points("The baseline", account.baseline)
    points("Lines", account.lines)
    points("Interchanges", account.stations)
    points("Track", account.track)
    points("Left out", account.left_out)
    points("The feed's files", account.files)
    points("For you to supply", to_supply)


def _print_lines(terminal: Terminal, draft: NetworkDraft) -> None:
    network = draft.network
    terminal.say(f"{len(network.lines)} line(s) and {len(network.names)} stations", "bold")
    rows = [
        (
            line.name,
            "a ring" if line.is_ring else f"{line.names[0]} to {line.names[-1]}",
            str(len(set(line.names))),
            f"{line.length_km:.1f}",
            f"{sum(line.run_min or ()):.0f}",
        )
        for line in network.lines
    ]
    terminal.table(("Line", "Runs", "Stations", "km", "min"), rows, left=2, hanging=True)


def _print_services(terminal: Terminal, draft: NetworkDraft) -> None:
    rows = [
        (route.name, "line" if route.kind == "own" else route.kind, str(count))
        for route, count in draft.services.items()
    ]
    ((section, most),) = draft.section_trains.most_common(1)
    start, end = draft.network.sections[section]
    terminal.say(f"What runs in {draft.hour}", "bold")
    terminal.say(f"No section has more trains than {start} to {end}, with {most} an hour each way.")
    if most > Operation.max_frequency:
        terminal.say(
            f"That is above the usual {Operation.max_frequency}, so max_frequency is raised. See "
            "whether two tracks are read as one there.",
            "yellow",
        )
    terminal.table(("Service", "Kind", "Trains an hour"), rows, left=2, hanging=True)
