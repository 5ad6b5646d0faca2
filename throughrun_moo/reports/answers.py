"""The one door to the reports: any answer as JSON, a page or a workbook, or for a terminal.

Everything is imported on use, so that a run loads only what it shows.
"""

import json
from collections.abc import Callable, Iterator
from importlib import import_module
from itertools import chain, islice
from typing import Any, NamedTuple

from throughrun_moo.reports.blocks import Report
from throughrun_moo.study.answers.answer import Answer

_TOKENS_AT_ONCE = 100_000


class _Makers(NamedTuple):
    """The functions that present a kind of answer, each by its path below `reports`."""

    report: str
    document: str = ""
    sheets: str = ""


_MAKERS = {
    "Result": _Makers(
        "questions.result.result_report",
        "export.documents.result_document",
        "export.sheets.result_sheets",
    ),
    "Improvement": _Makers(
        "questions.improve.improvement_report",
        "export.format2.improvement_document",
        "export.sheets.improvement_sheets",
    ),
    "SideBySide": _Makers(
        "questions.compare.comparison_report",
        "export.options.comparison_document",
        "export.sheets.comparison_sheets",
    ),
    "Appraisal": _Makers(
        "questions.worth.appraisal_report",
        "export.options.appraisal_document",
        "export.sheets.appraisal_sheets",
    ),
    # For a notebook alone: its JSON and its page are those of the `Result` that it works out.
    "GivenEvaluation": _Makers("questions.result.evaluation_report"),
    "DayResult": _Makers(
        "questions.day.day_report", "export.documents.day_document", "export.sheets.day_sheets"
    ),
    "TriedDay": _Makers("questions.day.tried_day_report", "export.documents.tried_day_document"),
    "Check": _Makers("questions.check.check_report", "export.documents.check_document"),
    "TimetableResult": _Makers(
        "questions.timetable.timetable_report",
        "export.timetable.timetable_document",
        "export.sheets.timetable_sheets",
    ),
    "Reproduction": _Makers(
        "questions.reproduction.reproduction_report", "export.documents.reproduction_document"
    ),
}
"""By the name of the answer's class, since importing the classes would load every study."""


def json_pieces(answer: Answer, *, ensure_ascii: bool = False) -> Iterator[str]:
    """What --json prints, with its last newline. A large front's is never in memory as a whole.

    Args:
        answer: Of any study.
        ensure_ascii: Whether to escape all other characters, for a console that is not UTF-8.
    """
    document = _imported(_makers(answer).document)(answer)
    encoder = json.JSONEncoder(indent=2, ensure_ascii=ensure_ascii, allow_nan=False)
    tokens = chain(encoder.iterencode(document), "\n")
    return iter(lambda: "".join(islice(tokens, _TOKENS_AT_ONCE)), "")


def page(answer: Answer) -> str:
    """The page of an answer. It needs no other file."""
    from throughrun_moo.reports.html.page import page_html

    return page_html(report_of(answer))


def workbook(answer: Answer) -> bytes:
    """What --xlsx writes."""
    from throughrun_moo.reports.export.workbook import workbook_bytes

    return workbook_bytes(_imported(_makers(answer).sheets)(answer))


def markdown(answer: Answer) -> str:
    """The sentences and the tables of an answer. Nothing in them is escaped."""
    from throughrun_moo.reports.markdown import markdown_text

    return markdown_text(report_of(answer))


def notebook_table(answer: Answer) -> str:
    """A short HTML table, under the caveats of the answer's demand."""
    from throughrun_moo.reports.notebook import notebook_html

    return notebook_html(report_of(answer))


def report_of(answer: Answer) -> Report:
    """The blocks of an answer, for any medium."""
    report: Report = _imported(_makers(answer).report)(answer)
    return report


def _makers(answer: Answer) -> _Makers:
    for kind in type(answer).__mro__:
        if kind.__name__ in _MAKERS:
            return _MAKERS[kind.__name__]
    raise TypeError(f"there is no report for a {type(answer).__name__}")


def _imported(path: str) -> Callable[[Answer], Any]:
    module, name = path.rsplit(".", 1)
    function: Callable[[Answer], Any] = getattr(import_module(f"{__package__}.{module}"), name)
    return function
