"""The commands that lead from a planner's files to a scenario."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from throughrun_moo.cli import options as o
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import NO_FEASIBLE_PLAN, announced, warned_of
from throughrun_moo.cli.streams import tell
from throughrun_moo.domain.errors import InputError
from throughrun_moo.reports.terminal.console import Terminal

_TO_SUPPLY = (
    "Demand. od.csv is a template of zeros: fill in trips per hour, or name your own file under "
    "[demand].",
    "Train lengths, car capacity and the limits, marked CHECK in scenario.toml.",
    "Turn-backs in stations.csv: add unused ones, and remove any where trains cannot reverse.",
    "Whether a track links the two lines at the junction. The model takes it that one does.",
)


def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the files.")],
    gtfs: Annotated[Path | None, o.option(None, "FEED", "A GTFS zip file or folder.")] = None,
    routes: Annotated[
        tuple[str, str] | None, o.option(None, "ID ID", "The feed's two routes: line A, line B.")
    ] = None,
) -> None:
    """Start a scenario: a small example, or your lines from a GTFS feed."""
    from throughrun_moo.reports.export.starter import FILES, require_free, write_starter

    require_free(folder)
    draft = None
    if gtfs and routes:
        from throughrun_moo.inputs.gtfs.draft import draft_from_gtfs

        draft = draft_from_gtfs(gtfs, routes)
    elif gtfs or routes:
        raise InputError("--gtfs and --routes go together. Give --gtfs FEED --routes ID ID.")
    write_starter(folder, draft)

    terminal = Terminal()
    terminal.heading(f"Wrote {', '.join(FILES)} in {folder}")
    if draft:
        for title, lines in (
            ("Inferred from the feed", draft.inferred),
            ("For you to supply", _TO_SUPPLY),
        ):
            terminal.say(title, "bold")
            terminal.facts(("-", line) for line in lines)
    else:
        terminal.say("This is an invented example that runs as it is. Put your own data in it.")
    terminal.say(f"Next: throughrun-moo check {shlex.quote(str(folder))}")


def check(
    scenario: o.ScenarioArgument,
    model: o.Model = None,
    extra: o.Extra = None,
    as_json: o.Json = False,
) -> None:
    """Show how a scenario is understood, and report all its problems."""
    from throughrun_moo.inputs.scenario import load_scenario
    from throughrun_moo.reports.checkup import Checkup
    from throughrun_moo.reports.export.documents import check_document
    from throughrun_moo.reports.summary import inputs_summary
    from throughrun_moo.reports.terminal.checkup import print_checkup
    from throughrun_moo.reports.wording import extras_noun

    with announced(load_scenario(scenario, model=model, extra=extra)) as loaded:
        try:
            checkup = Checkup.of(loaded)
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
