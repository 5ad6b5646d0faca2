"""What is said of options side by side: the answer of `compare`."""

from dataclasses import replace
from string import ascii_uppercase

from rich.cells import cell_len

from throughrun_moo.reports.blocks import (
    MORE,
    BlankLine,
    Block,
    Facts,
    Fold,
    Group,
    Report,
    Section,
    Sentence,
    TextTable,
    beyond_summary,
    in_details,
    in_terminal,
    on_page,
    only_in,
)
from throughrun_moo.reports.html import views
from throughrun_moo.reports.html.side_by_side import options_view
from throughrun_moo.reports.questions.result import faults
from throughrun_moo.reports.tables.services import services_table
from throughrun_moo.reports.words import options
from throughrun_moo.reports.words.expresses import option_sentences
from throughrun_moo.reports.words.impact import loss_sentence
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.answers.side_by_side import Option, SideBySide

_ROOM_FOR_NAMES = 50  # in a terminal, beside the labels of the rows


def comparison_report(answer: SideBySide) -> Report:
    """Which does most for riders, a column for each, what each changes, and which are beaten."""
    titles = options.titles(answer)
    lead = options.lead(answer)
    table = options.figures_table(answer, titles)
    changes = [
        [one.name, options.what_changes(answer, one, in_full=True)] for one in answer.options
    ]
    opening: list[Block] = [
        views.ACTIONS,
        Sentence(lead, role="lead"),
        on_page(Group([table], "summary")),
        in_terminal(Group(_for_terminal(answer, titles))),
        options.within_fleet_sentence(answer),
        replace(options.beaten_sentence(answer), role="note", is_tight=True),
        *options.cautions(answer),
        *_of_expresses(answer),
        BlankLine(),
    ]
    folds: list[Block] = [
        Fold(_details(title, one), title, f"option-{number}")
        for number, (title, one) in enumerate(zip(titles, answer.columns, strict=True))
    ]
    listed = TextTable(["Option", "What changes"], changes, left=2)
    blocks: list[Block] = [
        Section(opening, "Side by side", "answer"),
        on_page(Section([listed], "What each changes", "changes")),
        options_view(answer),
        Section(folds, "Services, limits and who loses", "options"),
        views.record_section(answer.scenario, _run_facts(answer)),
        MORE,
    ]
    for_notebook = replace(table, note=f"{lead} {options.beaten_sentence(answer).text}")
    report = scenario_report(answer, "options", blocks, for_notebook, compares_with_baseline=True)
    return replace(report, caveats=[*report.caveats, *options.demand_caveats(answer)])


def _for_terminal(answer: SideBySide, titles: list[str]) -> list[Block]:
    """Names that would not fit over the columns give way to letters."""
    labels = titles[1:]
    if sum(cell_len(title) + 3 for title in titles) > _ROOM_FOR_NAMES:
        letters = ascii_uppercase[: len(labels)]
        labels = [f"{letter}, {name}" for letter, name in zip(letters, labels, strict=True)]
        titles = [titles[0].replace("Derived baseline", "Baseline"), *letters]

    def changes(in_full: bool) -> Facts:
        texts = [options.what_changes(answer, one, in_full=in_full) for one in answer.options]
        return Facts(list(zip(labels, texts, strict=True)), is_run_in=True)

    table = options.figures_table(answer, titles)
    return [table, only_in(changes(False), "summary"), in_details(changes(True))]


def _of_expresses(answer: SideBySide) -> list[Block]:
    """What each option that brings in an express, or changes its stops, gains and costs by it."""
    found: list[Block] = [
        Sentence(f"{one.name}: {text}", is_tight=True)
        for one in answer.options
        if any(change.is_of_stops for change in (*one.changes, *one.later_changes))
        and (text := option_sentences(one))
    ]
    return list(map(beyond_summary, found)) if found[1:] else found


def _details(title: str, option: Option) -> list[Block]:
    scenario = option.scenario
    worst = ""
    if option.base and option.impact and option.impact.worst_loss:
        worst = loss_sentence(option.base.scenario.network, option.plan, option.impact.worst_loss)
    return [
        in_terminal(Sentence(title, role="title", is_tight=True)),
        services_table(scenario, option.plan),
        Sentence(worst, is_tight=True),
        *faults("Limits broken:", scenario, option.plan),
    ]


def _run_facts(answer: SideBySide) -> list[tuple[str, str]]:
    sources = [("Option", f"{one.name}: {one.source}") for one in answer.options if one.source]
    own_notes = [("Note", note) for note in answer.notes if note not in answer.scenario.notes]
    return [*sources, *own_notes, *views.narrowing(answer.scenario.caps)]
