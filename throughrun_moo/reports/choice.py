"""The one place where the paper's model gets its own tables, in place of those of any network."""

from collections.abc import Callable
from typing import NamedTuple

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.reports.blocks import Fact
from throughrun_moo.reports.paper import check_tables as paper_check_tables
from throughrun_moo.reports.paper import pair_wording, result_tables
from throughrun_moo.reports.terminal import check_tables, services
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.reports.words import track as track_wording
from throughrun_moo.study.check import Check
from throughrun_moo.study.result import Result


class Tables(NamedTuple):
    """The parts of the reports for which the paper has a form of its own."""

    print_comparison: Callable[[Terminal, Result], None]
    """One plan against the baseline."""
    print_notable: Callable[[Terminal, Result], None]
    """A few plans of a front."""
    track_facts: Callable[[Scenario], list[Fact]]
    """The lines, and how they meet."""
    check_facts: Callable[[Check], list[Fact]]
    """The trips, the baseline and the search."""
    print_check_tables: Callable[[Terminal, Check], None]
    """Where and when the demand is highest."""
    offers: tuple[str, ...]
    """The options that a page may suggest for this model alone."""


_OF_PAPER = Tables(
    result_tables.print_comparison,
    result_tables.print_notable,
    pair_wording.track_facts,
    paper_check_tables.check_facts,
    paper_check_tables.print_check_tables,
    ("--through",),
)
_OF_ANY_NETWORK = Tables(
    services.print_comparison,
    services.print_notable,
    track_wording.track_facts,
    check_tables.check_facts,
    check_tables.print_check_tables,
    ("--extra",),
)


def tables_for(scenario: Scenario) -> Tables:
    """The tables in which a scenario and its results are shown."""
    return _OF_PAPER if scenario.model == "paper" else _OF_ANY_NETWORK
