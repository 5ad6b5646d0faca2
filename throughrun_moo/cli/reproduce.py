"""The command that reproduces the paper."""

from typing import Annotated

from throughrun_moo.cli import options
from throughrun_moo.cli.options import option, output_file
from throughrun_moo.cli.output import Output
from throughrun_moo.cli.progress import progress_bar
from throughrun_moo.cli.streams import warned_of
from throughrun_moo.domain.checks import check_number
from throughrun_moo.domain.errors import Problems

Seeds = Annotated[int, option(None, "N", "Runs of the paper's GA for each case.")]
Markdown = Annotated[str | None, output_file("Write it as Markdown.")]


def reproduce(
    seeds: Seeds = 3,
    details: options.Details = False,
    as_json: options.Json = False,
    markdown: Markdown = None,
    report: options.Report = None,
    no_report: options.NoReport = False,
) -> None:
    """Recompute the tables and figures of Wei et al. (2023), on reconstructed demand."""
    from throughrun_moo.reports import answers
    from throughrun_moo.study.reproduce import reproduce as reproduce_paper

    problems = Problems()
    check_number(problems, "--seeds", seeds, 1, 1000, whole=True)
    problems.raise_any()
    output = Output(
        "reproduce", None, as_json, report, no_report, details=details, markdown=markdown
    )
    with progress_bar("Running the paper's GA") as progress:
        answer = reproduce_paper(seeds, progress)
    with warned_of(answer.warnings):
        output.deliver(answer, markdown=lambda: answers.markdown(answer))
