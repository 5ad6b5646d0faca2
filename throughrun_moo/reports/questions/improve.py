"""What is said of a ladder of changes: the answer of `improve`."""

from dataclasses import replace

from throughrun_moo.domain.errors import plural
from throughrun_moo.reports.blocks import (
    MORE,
    BlankLine,
    Block,
    Group,
    Report,
    Section,
    Sentence,
    beyond_summary,
    in_details,
    in_terminal,
    on_page,
)
from throughrun_moo.reports.html import views
from throughrun_moo.reports.html.ladder import ladder_figures, rung_view
from throughrun_moo.reports.questions.result import across_section, across_verdict, faults
from throughrun_moo.reports.tables.services import baseline_table, services_table
from throughrun_moo.reports.tables.summary import joined_table, summary
from throughrun_moo.reports.words import ladder, verdict, wording
from throughrun_moo.reports.words.expresses import express_lines, improve_sentence
from throughrun_moo.reports.words.impact import fullest_sentence, impact_sentence, stations_table
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.answers.improvement import Improvement

_HOW_TO_READ = (
    "Each row is the best plan with at most so many changes, and need not contain the row above. "
    "The recommended one has the fewest that give nine tenths of the best gain."
)
_OVERLOAD = " The overload is the passenger-hours in an hour that are beyond the load limit."
_REAL = "The ladder's trains, cars and fullest trains are those of timetables."


def improvement_report(answer: Improvement) -> Report:
    """What the recommended changes gain, the ladder, who loses, and how far that is proven."""
    scenario = answer.scenario
    plan = answer.recommended
    lead = ladder.lead(answer, plan)
    table = ladder.ladder_table(answer)
    rest = ladder.rest_of_ladder(answer)
    still = "" if answer.baseline.feasible else "still "
    opening: list[Block] = [
        views.ACTIONS,
        on_page(summary(answer.effect, plan.timetabled, lead=lead)),
        in_terminal(Group([Sentence(lead, role="lead"), table, ladder.ladder_changes(answer)])),
        in_terminal(Group([rest, *_effects(answer)])),
        *(replace(note, is_tight=True) for note in _notes(answer)),
        *map(beyond_summary, faults(f"Limits {still}broken:", scenario, plan)),
        ladder.caps_sentence(answer),
        ladder.standing(answer),
        BlankLine(),
    ]
    has_overload = any(rung.overload_h for rung in (answer.baseline, *answer.plans))
    on_paper = replace(
        ladder.ladder_table(answer, with_words=True), note=_HOW_TO_READ + _OVERLOAD * has_overload
    )
    figures = Group(ladder_figures(answer), "columns")
    blocks: list[Block] = [
        Section(opening, "Recommended", "answer"),
        on_page(Section([on_paper, rest, figures], "One change at a time", "ladder")),
        in_details(Group(_details(answer))),
        *([across_section(answer, answer.across)] if answer.across else []),
        rung_view(answer),
        views.record_section(
            scenario, [("Search", _effort(answer)), *views.narrowing(scenario.caps)]
        ),
        MORE,
    ]
    for_notebook = replace(ladder.ladder_table(answer, with_words=True), note=lead)
    kind = "the changes that help most"
    return scenario_report(answer, kind, blocks, for_notebook, compares_with_baseline=True)


def _effects(answer: Improvement) -> list[Block]:
    """Who loses by the recommended plan, and where it is fullest if that is too full."""
    plan = answer.recommended
    texts = [impact_sentence(answer.effect) if plan.changes else ""]
    if plan.max_load_factor > answer.scenario.operation.max_load_factor:
        texts.append(fullest_sentence(answer.effect))
    texts += express_lines(answer.effect, is_timetabled=plan.timetabled is not None)
    if texts[0] and answer.steps[1:]:
        texts[0] = f"Recommended: {texts[0]}"
    return [Sentence(text, is_tight=True) for text in texts]


def _notes(answer: Improvement) -> list[Sentence]:
    notes = [Sentence(improve_sentence(answer), role="note"), verdict.fuller_sentence(answer)]
    if answer.across:
        notes.append(across_verdict(answer.across))
    return [*notes, Sentence(_REAL if answer.baseline.timetabled else "", role="hint")]


def _details(answer: Improvement) -> list[Block]:
    scenario = answer.scenario
    plan = answer.recommended
    of_plan: list[Block] = []
    if plan.changes:
        of_plan = [
            joined_table(answer.effect, plan.timetabled),
            services_table(scenario, plan),
            stations_table(answer.effect),
        ]
    return [
        *of_plan,
        baseline_table(scenario, answer.baseline),
        *faults(f"The {wording.baseline_name(scenario)} breaks:", scenario, answer.baseline),
        Sentence(f"{_HOW_TO_READ} Search: {_effort(answer)}."),
    ]


def _effort(answer: Improvement) -> str:
    method = "exact" if answer.method == "exact" else f"ga, seed {answer.seed}"
    return f"method {method}, {plural(answer.evaluations, 'plan')} scored"
