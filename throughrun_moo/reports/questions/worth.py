"""What is said of the investments: the answer of `worth`."""

from dataclasses import replace

from throughrun_moo.domain.errors import plural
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
    in_details,
    on_page,
    only_in,
)
from throughrun_moo.reports.html import views
from throughrun_moo.reports.html.investments import investments_view
from throughrun_moo.reports.words import investments
from throughrun_moo.reports.words.scenario import scenario_report
from throughrun_moo.study.answers.appraisal import Appraisal, Investment

_MOST_SHOWN = 5  # of the links and turn-backs. More trains are always shown.
_MOST_WORDED = 2


def appraisal_report(answer: Appraisal) -> Report:
    """What is best to build, the first few with their services, and which gains are proven."""
    helping = answer.helping
    built = [one for one in helping if one.kind != "trains"]
    first = [one for one in helping if one not in built[_MOST_SHOWN:]]
    lead = investments.lead(answer)
    with_words = investments.ranking_table(answer, first, with_words=True)
    in_summary = _for_terminal(answer, first, built[:_MOST_WORDED] or helping[:1])
    opening: list[Block] = [
        views.ACTIONS,
        Sentence(lead, role="lead"),
        on_page(Group([with_words, investments.rest_sentence(answer, first)], "summary")),
        only_in(Group(in_summary), "summary"),
        in_details(Group(_for_terminal(answer, helping, helping))),
        investments.reference_sentence(answer),
        investments.standing(answer),
        BlankLine(),
    ]
    effort = f"seed {answer.ladder.seed}, {plural(answer.evaluations, 'plan')} scored"
    blocks: list[Block] = [
        Section(opening, "What is worth it", "answer"),
        investments_view(answer),
        on_page(Section(_all_of_them(answer), "Every investment", "ranking")),
        views.record_section(
            answer.scenario, [("Search", effort), *views.narrowing(answer.scenario.caps)]
        ),
        MORE,
    ]
    for_notebook = replace(with_words, note=lead)
    return scenario_report(answer, "investments", blocks, for_notebook, compares_with_baseline=True)


def _for_terminal(
    answer: Appraisal, shown: list[Investment], worded: list[Investment]
) -> list[Block]:
    services = [
        (investments.title(answer, one), investments.service_words(answer, one.plan))
        for one in worded
    ]
    without = "Without any", investments.service_words(answer, answer.without)
    return [
        investments.ranking_table(answer, shown),
        Facts([*services, without], is_run_in=True),
        investments.rest_sentence(answer, shown),
    ]


def _all_of_them(answer: Appraisal) -> list[Block]:
    table = investments.ranking_table(answer, answer.helping, with_words=True)
    idle: dict[str, list[str]] = {}
    for one in answer.investments:
        if not one.helps:
            idle.setdefault(one.effort.capitalize(), []).append(investments.title(answer, one))
    facts = Facts([(effort, "; ".join(titles)) for effort, titles in idle.items()])
    return [
        Fold([table], f"Those that help ({len(answer.helping)})", "helping"),
        Fold(
            [facts], f"Those for which no gain was found ({sum(map(len, idle.values()))})", "idle"
        ),
    ]
