"""The command that reproduces the paper."""

from pathlib import Path
from typing import Annotated

from throughrun_moo.cli import options as o
from throughrun_moo.cli.running import Output, progress_bar
from throughrun_moo.domain.bounds import check_number
from throughrun_moo.domain.errors import Problems


def reproduce(
    seeds: Annotated[int, o.option(None, "N", "Runs of the paper's GA for each case.")] = 3,
    as_json: o.Json = False,
    markdown: Annotated[Path | None, o.option("Output", "FILE", "Write it as Markdown.")] = None,
    report: o.Report = None,
    no_report: o.NoReport = False,
) -> None:
    """Recompute the tables and figures of Wei et al. (2023), on reconstructed demand."""
    from throughrun_moo.paper import reproduction
    from throughrun_moo.reports import paper

    problems = Problems()
    check_number(problems, "--seeds", seeds, 1, 1000, whole=True)
    problems.raise_any()
    output = Output("reproduce", None, as_json, report, no_report, markdown=markdown)
    with progress_bar("Running the paper's GA") as progress:
        found = reproduction.reproduce(seeds, progress)
    output.deliver(
        lambda: paper.reproduction_document(found),
        lambda: paper.print_reproduction(found),
        markdown=lambda: paper.reproduction_markdown(found),
        report=lambda: paper.reproduction_page(found),
    )
