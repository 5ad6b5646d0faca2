"""The commands that lead from a planner's files to a scenario."""

import datetime as dt
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from throughrun_moo.cli import options
from throughrun_moo.cli.options import option
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.progress import progress_hidden
from throughrun_moo.cli.streams import NO_FEASIBLE_PLAN, announced, tell, warned_of
from throughrun_moo.domain.clock import parse_clock
from throughrun_moo.domain.errors import InputError, options_for, plural
from throughrun_moo.reports.blocks import Facts
from throughrun_moo.reports.export.workbook import Sheet
from throughrun_moo.reports.terminal import print_blocks, print_report

if TYPE_CHECKING:
    from throughrun_moo.domain.model_rule import ModelName
    from throughrun_moo.domain.scenario import Scenario

_FROM_A_FEED = "From a GTFS feed"
Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the files.")]
Tutorial = Annotated[
    bool,
    option(None, None, "Write the tutorial's invented feed, fare export and counts.", "--tutorial"),
]
Gtfs = Annotated[
    Path | None, option(_FROM_A_FEED, "FEED", "A zip file or folder. By default, every rail route.")
]
Route = Annotated[
    list[str] | None,
    option(_FROM_A_FEED, "ID", "A route to take; repeat it. ID+ID makes one line of two."),
]
Routes = Annotated[
    tuple[str, str] | None,
    option(_FROM_A_FEED, "ID ID", "Just two routes, for the paper's model if they fit it."),
]
Hour = Annotated[
    str | None,
    option(_FROM_A_FEED, "HH:MM", "When the baseline's hour starts. Default: the busiest."),
]
Date = Annotated[
    str | None, option(_FROM_A_FEED, "YYYY-MM-DD", "The baseline's day. Default: a usual weekday.")
]

CheckPage = Annotated[str | None, options.output_file("Write an HTML page, with the counts.")]
SuggestAliases = Annotated[
    str | None, options.output_file("Write the demand's unknown names, with likely stations.")
]


def init(
    folder: Folder,
    tutorial: Tutorial = False,
    gtfs: Gtfs = None,
    route: Route = None,
    routes: Routes = None,
    hour: Hour = None,
    date: Date = None,
) -> None:
    """Start a scenario: a small example, or your network from a GTFS feed."""
    from throughrun_moo.reports.export.starter import require_free, write_starter, write_tutorial
    from throughrun_moo.reports.questions.starter import starter_report, tutorial_report

    if route and routes:
        raise InputError("--route and --routes both choose routes. Give each one a --route.")
    about_a_feed = {"--route": route, "--routes": routes, "--hour": hour, "--date": date}
    for flag, value in about_a_feed.items():
        if value and not gtfs:
            raise InputError(f"--gtfs and {flag} go together. Add --gtfs FEED.")
    if tutorial:
        if gtfs:
            raise InputError("--tutorial writes a feed, and --gtfs reads one. Give one at a time.")
        names = write_tutorial(folder)
        with progress_hidden():
            print_report(tutorial_report(folder, names))
        return
    require_free(folder)
    draft = None
    if gtfs:
        from throughrun_moo.inputs.gtfs.drafting import draft_from_gtfs
        from throughrun_moo.inputs.gtfs.feed.routes import TooManyRoutesError

        try:
            draft = draft_from_gtfs(
                gtfs,
                routes or route or (),
                prefer_pair=bool(routes),
                date=None if date is None else _date(date),
                start_s=None if hour is None else _start_s(hour),
            )
        except TooManyRoutesError as error:
            given = options_for({"gtfs": gtfs, "hour": hour, "date": date, "route": error.choices})
            words = [str(word) for pair in given if pair[1] is not None for word in pair]
            command = shlex.join(["throughrun-moo", "init", str(folder), *words])
            raise InputError(f"{error}\n  {command}") from None
    files = write_starter(folder, draft)
    with progress_hidden():
        print_report(starter_report(folder, files, draft))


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
    scenario: options.ScenarioArgument,
    model: options.Model = None,
    extra: options.Extra = None,
    details: options.Details = False,
    as_json: options.Json = False,
    report: CheckPage = None,
    suggest_aliases: SuggestAliases = None,
) -> None:
    """Show how a scenario is understood, its problems, and its fit to counts."""
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.reports.words.wording import extras_noun
    from throughrun_moo.study.check import check as check_scenario

    if suggest_aliases is not None:
        _write_suggestions(scenario, model, suggest_aliases, as_json)
        if suggest_aliases == "-":
            return
    loaded = load_scenario(scenario, model=model, extra=extra)
    with announced(loaded):
        output = Output("check", loaded, as_json, report, no_report=report is None, details=details)
        try:
            answer = check_scenario(loaded)
        except InputError:
            if not as_json:
                _print_what_was_read(loaded)
            raise
        if answer.nothing_can_run:
            extras = extras_noun(loaded)
            tell(f"{loaded.source}: no feasible plan exists, with {extras} or without.")
        findings = answer.findings  # after the verdict, since their advice takes a moment
    with warned_of(answer.warnings, first=findings):
        output.deliver(answer)
    if answer.nothing_can_run:
        raise typer.Exit(NO_FEASIBLE_PLAN)


def _write_suggestions(scenario: str, model: "ModelName | None", name: str, as_json: bool) -> None:
    from throughrun_moo.inputs.demand.aliases import HEADINGS
    from throughrun_moo.inputs.scenario.loading import suggest_aliases

    if name != "-" and Path(name).is_file() and Path(name).stat().st_size:
        raise InputError(
            f"--suggest-aliases is {name}, which exists and may hold your corrections. Give a "
            "new file."
        )
    output = Output("check", None, as_json, None, True, details=False, suggest_aliases=name)
    guesses = suggest_aliases(scenario, model)
    if not guesses:
        tell("Every name in the demand is known, so there is no alias to suggest.")
        return
    rows = [(guess.name, guess.station, round(guess.likeness, 2)) for guess in guesses]
    output.write(suggest_aliases=lambda: Sheet("aliases", [HEADINGS, *rows]))
    tell(
        f"It has {plural(len(guesses), 'unknown name')}, and a likely station for "
        f"{sum(bool(guess.station) for guess in guesses):,} of them. These are guesses: correct "
        "them, and then name the table under demand.aliases."
    )


def _print_what_was_read(scenario: "Scenario") -> None:
    """It helps where the scenario cannot be scored, above all with an empty template."""
    from throughrun_moo.reports.words.scenario import inputs_summary
    from throughrun_moo.study.answers.warnings import input_warnings

    input_warnings(scenario)  # a baseline that gives no loads is an error that stands alone
    with progress_hidden():
        print_blocks([Facts(inputs_summary(scenario))])
