"""The blocks that open every answer about a plan: what changes, what that gains, and who loses."""

from collections.abc import Sequence

from throughrun_moo.reports.blocks import Block, Group, Sentence, TextTable, on_page, only_in
from throughrun_moo.reports.words.changes import change_rows, headline
from throughrun_moo.reports.words.expresses import express_lines
from throughrun_moo.reports.words.impact import fullest_sentence, impact_sentence
from throughrun_moo.reports.words.measures import summary_measures
from throughrun_moo.reports.words.wording import baseline_title
from throughrun_moo.study.answers.effect import Effect, RealFigures

_WHAT_IS_FELT = "As felt, a minute on a train is longer the more of its riders must stand."


def summary(
    effect: Effect, real: RealFigures | None = None, fullest: str = "", lead: str = ""
) -> Group:
    """The headline, today against the plan, where it is fullest, and who loses.

    Args:
        effect: Of a plan or a day.
        real: Where it has a timetable.
        fullest: A sentence in place of that on the model's highest load.
        lead: One in place of the headline.
    """
    on_paper = [changes_table(effect), figures_table(effect, real)]
    of_expresses = express_lines(effect, is_timetabled=real is not None)
    blocks: list[Block] = [
        Sentence(lead or headline(effect, real), role="lead"),
        only_in(joined_table(effect, real, is_summary=True), "summary"),
        only_in(joined_table(effect, real), "details"),
        on_page(Group([table for table in on_paper if table.rows], "columns")),
        on_page(Sentence(_WHAT_IS_FELT if effect.plan.counts_crowding else "", role="hint")),
        Sentence(fullest or fullest_sentence(effect), is_tight=True),
        Sentence(impact_sentence(effect) if any(effect.changes) else "", is_tight=True),
        *(Sentence(line, is_tight=True) for line in of_expresses),
    ]
    return Group(blocks, "summary")


def changes_table(effect: Effect) -> TextTable:
    """The services that change. Those that do not are left out."""
    headings = ["What changes", baseline_title(effect.scenario), "Plan"]
    return TextTable(headings, change_rows(effect), left=len(headings))


def figures_table(effect: Effect, real: RealFigures | None = None) -> TextTable:
    """A few figures. A plan that changes nothing has no column of its own."""
    measures = summary_measures(effect.scenario, effect.baseline)
    columns = {
        "": [measure.label for measure in measures],
        baseline_title(effect.scenario): [measure.of(effect.baseline) for measure in measures],
    }
    if any(effect.changes):
        columns["Plan"] = [measure.of(effect.plan) for measure in measures]
    if real:
        columns["Timetabled"] = [
            one.of(real) if one.key in real._fields else "" for one in measures
        ]
    return TextTable.of_columns(columns)


def joined_table(
    effect: Effect, real: RealFigures | None = None, *, is_summary: bool = False
) -> TextTable:
    """The changes above the figures, as a terminal and a notebook have them."""
    figures = figures_table(effect, real)
    width = len(figures.headings)
    changes: list[Sequence[str]] = list(change_rows(effect, is_summary=is_summary))
    rows = [[*row, *[""] * (width - len(row))] for row in [*changes, []] if changes]
    return TextTable(figures.headings, [*rows, *figures.rows], left=width, is_hanging=True)
