"""The command that reproduces the paper."""

from typing import Annotated

from throughrun_moo.cli import options as o
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.running import progress_bar, warned_of
from throughrun_moo.domain.checks import check_number
from throughrun_moo.domain.errors import Problems


def reproduce(
    seeds: Annotated[int, o.option(None, "N", "Runs of the paper's GA for each case.")] = 3,
    as_json: o.Json = False,
    markdown: Annotated[str | None, o.output_file("Write it as Markdown.")] = None,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Recompute the tables and figures of Wei et al. (2023), on reconstructed demand."""
    from throughrun_moo.reports.paper import reproduction as paper
    from throughrun_moo.study import reproduce as reproduction

    problems = Problems()
    check_number(problems, "--seeds", seeds, 1, 1000, whole=True)
    problems.raise_any()
    output = Output("reproduce", None, as_json, report, no_report, markdown=markdown)
    with progress_bar("Running the paper's GA") as progress:
        found = reproduction.reproduce(seeds, progress)
    with warned_of(found.warnings):
        output.deliver(
            lambda: paper.reproduction_document(found),
            lambda: paper.print_reproduction(found),
            markdown=lambda: paper.reproduction_markdown(found),
            report=lambda: paper.reproduction_page(found),
        )
