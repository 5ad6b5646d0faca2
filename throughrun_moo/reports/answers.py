"""The one door to the reports: any answer as JSON, as a page, in a terminal or in a notebook."""

import json
from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

from throughrun_moo.study.answer import Answer


class _Presenter(NamedTuple):
    document: Callable[[Any], dict[str, Any]]
    page: Callable[[Any], str]
    show: Callable[[Any], None]


def json_text(answer: Answer, *, ensure_ascii: bool = False) -> str:
    """What --json prints, with its last newline.

    Args:
        answer: Of any study.
        ensure_ascii: Whether to escape all other characters, for a console that is not UTF-8.
    """
    document = _presenter(answer).document(answer)
    return json.dumps(document, indent=2, ensure_ascii=ensure_ascii, allow_nan=False) + "\n"


def page(answer: Answer) -> str:
    """The page of an answer. It needs no other file."""
    return _presenter(answer).page(answer)


def print_answer(answer: Answer) -> None:
    """Print an answer on standard output."""
    _presenter(answer).show(answer)


def notebook_table(answer: Any) -> str:
    """A short HTML table, under the caveats of its demand."""
    scenario = answer.scenario
    cells = (f"<tr><td>{escape(text)}</td></tr>" for text in (scenario.name, scenario.demand.label))
    return f"<table>{''.join(cells)}</table>"


def _presenter(answer: Answer) -> _Presenter:
    """Classes go by their names, so that a run loads no other study, and no other report."""
    names = {kind.__name__ for kind in type(answer).__mro__}
    if "Result" in names:
        from throughrun_moo.reports.export.documents import result_document
        from throughrun_moo.reports.html.pages import result_page
        from throughrun_moo.reports.terminal.result import print_result

        return _Presenter(result_document, result_page, print_result)
    if names & {"DayResult", "TriedDay"}:
        from throughrun_moo.reports.export.day import day_document, tried_day_document
        from throughrun_moo.reports.html.day import day_page, tried_day_page
        from throughrun_moo.reports.terminal.day import print_day, print_tried_day

        if "TriedDay" in names:
            return _Presenter(tried_day_document, tried_day_page, print_tried_day)
        return _Presenter(day_document, day_page, print_day)
    if "Check" in names:
        from throughrun_moo.reports.export.documents import check_document
        from throughrun_moo.reports.html.pages import check_page
        from throughrun_moo.reports.terminal.checkup import print_checkup

        return _Presenter(check_document, check_page, print_checkup)
    if "Reproduction" in names:
        from throughrun_moo.reports.paper import reproduction as paper

        return _Presenter(
            paper.reproduction_document, paper.reproduction_page, paper.print_reproduction
        )
    # The timetable's answer is a `ScenarioAnswer` with `timetable` and all its `warnings`.
    from throughrun_moo.reports.export.timetable import timetable_document
    from throughrun_moo.reports.html.timetable import timetable_page
    from throughrun_moo.reports.terminal.timetable import print_timetable

    return _Presenter(
        lambda one: timetable_document(one.timetable, []) | {"warnings": list(one.warnings)},
        lambda one: timetable_page(one.timetable, list(one.warnings)),
        lambda one: print_timetable(one.timetable),
    )
