"""One list of blocks, in each medium."""

from throughrun_moo.reports.blocks import (
    Facts,
    Figure,
    Group,
    Report,
    Section,
    Sentence,
    TextTable,
    View,
    caveat,
    in_terminal,
    on_page,
)
from throughrun_moo.reports.html.page import page_html
from throughrun_moo.reports.markdown import markdown_text
from throughrun_moo.reports.notebook import notebook_html
from throughrun_moo.reports.terminal import print_report

TABLE = TextTable(["Line", "Trains"], [["Red", "12"]], "Services", "An hour.")
REPORT = Report(
    title="Title",
    caveats=[caveat("Invented."), caveat("")],
    blocks=[
        Section([Sentence("Everywhere."), Sentence(""), on_page(Sentence("Paged."))], "Card"),
        in_terminal(Group([Sentence("Printed.", is_tight=True)])),
        Group([TABLE, Figure({}, "Drawn")]),
    ],
)


def printed(report, capsys):
    print_report(report)
    return [line.rstrip() for line in capsys.readouterr().out.splitlines()]


def test_a_terminal_prints_its_own_blocks_in_order(capsys):
    lines = printed(REPORT, capsys)
    assert lines[:6] == ["Title", "Invented.", "", "Everywhere.", "", "Printed."]
    assert lines[6:9] == ["Services", "An hour.", "Line   Trains"]
    assert lines[10:] == ["Red        12"]


def test_a_page_shows_its_own_blocks_in_order(visit):
    page = visit(page_html(REPORT))
    assert page.locator(".caveat:visible").all_inner_texts() == ["Invented."]
    assert " ".join(page.inner_text("main").split()) == (
        "Card Everywhere. Paged. Services An hour. Line Trains Red 12 Drawn"
    )


def test_markdown_has_the_blocks_that_are_for_every_medium():
    assert markdown_text(REPORT).split("\n\n") == [
        "# Title",
        "**Invented.**",
        "## Card",
        "Everywhere.",
        "### Services",
        "An hour.",
        "| Line | Trains |\n| --- | --: |\n| Red | 12 |\n",
    ]


def test_only_a_page_asks_for_the_data_of_a_view(capsys):
    calls = []

    def data():
        calls.append("data")
        return {}

    report = Report(title="", blocks=[View("plan.html", {"is_front": False}, data=data)])
    print_report(report)
    markdown_text(report)
    notebook_html(report)
    assert not calls
    page_html(report)
    assert calls == ["data"]


def test_no_text_acts_as_markup_or_as_a_control_code(capsys):
    text = "<u>[red]x\x1b[2J"
    table = TextTable([text], [[text]], text, text)
    blocks = [Section([Sentence(text), Facts([(text, text)], text), table], text)]
    report = Report(
        title=text, caveats=[caveat(text)], warnings=[text], blocks=blocks, summary=table
    )
    for html in (page_html(report), notebook_html(report)):
        assert "<u>[red]" not in html
        assert "&lt;u&gt;[red]" in html
    output = "\n".join(printed(report, capsys))
    assert "\x1b" not in output
    assert "<u>[red]x\\x1b[2J" in output


def test_a_wide_table_is_split_in_a_terminal(capsys):
    hours = [f"{hour:02}:00" for hour in range(24)]
    table = TextTable(["Date", *hours], [["Monday", *["100"] * 24]], may_split=True)
    lines = printed(Report(title="", blocks=[table]), capsys)
    headings = [line.split() for line in lines if line.startswith("Date")]
    assert headings == [["Date", *hours[:12]], ["Date", *hours[12:]]]


def test_a_notebook_shows_a_dozen_rows_and_says_so():
    table = TextTable(["Period"], [[str(number)] for number in range(20)])
    html = notebook_html(Report(title="", blocks=[], summary=table))
    assert html.count("<td>") == 12
    assert "first 12 of 20 rows" in html
