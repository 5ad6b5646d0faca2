"""What `init` says of the files that it wrote."""

import datetime as dt
import shlex
from collections.abc import Sequence
from pathlib import Path

from throughrun_moo.domain.operation import Operation
from throughrun_moo.inputs.gtfs.drafts import (
    ASSUMED_CARS,
    NetworkDraft,
    ScenarioDraft,
    section_trains,
)
from throughrun_moo.reports.blocks import Block, Facts, Report, Sentence, TextTable
from throughrun_moo.reports.export.starter import BASELINE_FILE

_TO_SUPPLY = (
    "Demand. od.csv is a template of zeros: fill in trips per hour, or name your own file under "
    "[demand].",
    "What no feed says of the trains and the track, marked CHECK in scenario.toml.",
    "Turn-backs in stations.csv: add unused ones, and remove any where trains cannot reverse.",
)
_PAIR_LINK = (
    "Whether a track links the two lines at the junction. The model takes it that one does."
)
_TODAYS_CARS = (
    f"Today's cars per train, in {BASELINE_FILE}. Every service has {ASSUMED_CARS} for now."
)
_SPARE_LINKS = "Links to try. scenario.toml has one for each other interchange, in a comment."


def starter_report(folder: Path, files: Sequence[str], draft: ScenarioDraft | None) -> Report:
    """The files, all that was inferred from a feed, and what is left to do.

    Args:
        folder: Where they were written.
        files: Their names.
        draft: What a feed gave, or None for the example.
    """
    example = "This is an invented example that runs as it is. Put your own data in it."
    blocks = _draft_blocks(draft) if draft else [Sentence(example, is_tight=True)]
    blocks.append(Sentence("Next, once the demand is in:" if draft else "Next:", is_tight=True))
    for command in ("check", "improve" if isinstance(draft, NetworkDraft) else "weighted"):
        words = shlex.join(["throughrun-moo", command, str(folder)])
        blocks.append(Sentence(words, role="command", is_tight=True))
    return Report(title=f"Wrote {', '.join(files)} in {folder}", blocks=blocks)


def tutorial_report(folder: Path, names: Sequence[str]) -> Report:
    """The tutorial's raw files, and its next step.

    Args:
        folder: Where they were written.
        names: Those of the files, and of the feed's folder.
    """
    command = ["throughrun-moo", "init", str(folder), "--gtfs", str(folder / "feed")]
    blocks: list[Block] = [
        Sentence("The metro, its riders and its counts are invented. Next:", is_tight=True),
        Sentence(shlex.join(command), role="command", is_tight=True),
    ]
    return Report(title=f"Wrote {', '.join(names)} in {folder}", blocks=blocks)


def _draft_blocks(draft: ScenarioDraft) -> list[Block]:
    blocks: list[Block] = []
    to_supply = list(_TO_SUPPLY)
    if isinstance(draft, NetworkDraft):
        blocks += [_lines_table(draft), *_services_blocks(draft)]
        to_supply.append(_TODAYS_CARS)
        if draft.spare_links:
            to_supply.append(_SPARE_LINKS)
    else:
        to_supply.append(_PAIR_LINK)
    if (last := draft.publisher.end_date) and last < dt.date.today():
        to_supply.append(f"New dates under [gtfs], before an export. The feed ended on {last}.")
    account = draft.account
    lists = {
        "The baseline": account.baseline,
        "Lines": account.lines,
        "Interchanges": account.stations,
        "Track": account.track,
        "Left out": account.left_out,
        "The feed's files": account.files,
        "For you to review": account.to_review,
        "For you to supply": to_supply,
    }
    for title, sentences in lists.items():
        if sentences:
            blocks.append(Facts([("-", sentence) for sentence in sentences], title))
    return blocks


def _lines_table(draft: NetworkDraft) -> TextTable:
    network = draft.network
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
    title = f"{len(network.lines)} line(s) and {len(network.names)} stations"
    return TextTable(
        ("Line", "Runs", "Stations", "km", "min"), rows, title, left=2, is_hanging=True
    )


def _services_blocks(draft: NetworkDraft) -> list[Block]:
    rows = [
        (route.name, "line" if route.kind == "own" else route.kind, str(count))
        for route, count in draft.services.items()
    ]
    ((section, most),) = section_trains(draft.services).most_common(1)
    start, end = draft.network.sections[section]
    busiest = f"No section has more trains than {start} to {end}, with {most} an hour each way."
    doubt = ""
    if most > Operation.max_frequency:
        doubt = (
            f"That is above the usual {Operation.max_frequency}, so max_frequency is raised on the "
            "lines that need it. See whether two tracks are read as one there."
        )
    return [
        Sentence(f"What runs in {draft.hour}", role="title", is_tight=True),
        Sentence(busiest, is_tight=True),
        Sentence(doubt, "doubt", is_tight=True),
        TextTable(("Service", "Kind", "Trains an hour"), rows, left=2, is_hanging=True),
    ]
