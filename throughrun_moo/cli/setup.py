"""The commands that lead from a planner's files to a scenario."""

import datetime as dt
import re
from pathlib import Path
from typing import Annotated

import typer

from throughrun_moo.cli import options as o
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import NO_FEASIBLE_PLAN, announced, warned_of
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.clock import parse_clock
from throughrun_moo.domain.errors import InputError
from throughrun_moo.reports.terminal.console import Terminal

_FROM_A_FEED = "From a GTFS feed"


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the files.")],
    gtfs: Annotated[
        Path | None,
        o.option(_FROM_A_FEED, "FEED", "A zip file or folder. By default, every rail route."),
    ] = None,
    route: Annotated[
        list[str] | None,
        o.option(_FROM_A_FEED, "ID", "A route to take; repeat it. ID+ID makes one line of two."),
    ] = None,
    routes: Annotated[
        tuple[str, str] | None,
        o.option(_FROM_A_FEED, "ID ID", "Just two routes, for the paper's model if they fit it."),
    ] = None,
    hour: Annotated[
        str | None,
        o.option(_FROM_A_FEED, "HH:MM", "When the baseline's hour starts. Default: the busiest."),
    ] = None,
    date: Annotated[
        str | None,
        o.option(_FROM_A_FEED, "YYYY-MM-DD", "The baseline's day. Default: a usual weekday."),
    ] = None,
) -> None:
    """Start a scenario: a small example, or your network from a GTFS feed."""
    from throughrun_moo.reports.export.starter import require_free, write_starter
    from throughrun_moo.reports.questions.starter import print_starter

    require_free(folder)
    if route and routes:
        raise InputError("--route and --routes both choose routes. Give each one a --route.")
    draft = None
    if gtfs:
        from throughrun_moo.inputs.gtfs.drafting import draft_from_gtfs

        draft = draft_from_gtfs(
            gtfs,
            routes or route or (),
            prefer_pair=bool(routes),
            date=None if date is None else _date(date),
            start_s=None if hour is None else _start_s(hour),
        )
    else:
        for flag, value in {"route": route, "routes": routes, "hour": hour, "date": date}.items():
            if value:
                raise InputError(f"--gtfs and --{flag} go together. Add --gtfs FEED.")
    print_starter(folder, write_starter(folder, draft), draft)


def _start_s(text: str) -> int:
    """A bare number is a whole hour."""
    is_bare = re.fullmatch("[0-3]?[0-9]", text)
    return parse_clock("--hour", f"{text}:00" if is_bare else text)


def _date(text: str) -> dt.date:
    try:
        return dt.date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f"--date is {text!r}. Give a date such as 2026-01-31.") from None


def check(
    scenario: o.ScenarioArgument,
    model: o.Model = None,
    extra: o.Extra = None,
    as_json: o.Json = False,
) -> None:
    """Show how a scenario is understood, and report all its problems."""
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.reports.export.documents import check_document
    from throughrun_moo.reports.terminal.checkup import print_checkup
    from throughrun_moo.reports.words.scenario import inputs_summary
    from throughrun_moo.reports.words.wording import extras_noun
    from throughrun_moo.study.check import check as check_scenario

    with announced(load_scenario(scenario, model=model, extra=extra)) as loaded:
        try:
            checkup = check_scenario(loaded)
        except InputError:
            if not as_json:  # what could be read still helps, above all with an empty template
                Terminal().facts(inputs_summary(loaded))
            raise
        if checkup.nothing_can_run:
            tell(
                f"{loaded.source}: no feasible plan exists, with {extras_noun(loaded)} or without."
            )
        with warned_of(checkup.findings):
            output = Output("check", loaded, as_json, report=None, no_report=True)
            output.deliver(lambda: check_document(checkup), lambda: print_checkup(checkup))
    if checkup.nothing_can_run:
        raise typer.Exit(NO_FEASIBLE_PLAN)
