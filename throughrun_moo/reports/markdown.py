"""Blocks as Markdown. It is for the project's own text only: nothing is escaped."""

from collections.abc import Iterator

from throughrun_moo.reports.blocks import (
    Block,
    Facts,
    Report,
    Section,
    Sentence,
    TextTable,
    in_order,
)


def markdown_text(report: Report) -> str:
    """The sentences and the tables of a report."""
    paragraphs = [f"# {report.title}"]
    paragraphs += [f"**Warning:** {warning}" for warning in report.warnings]
    for block in in_order("markdown", [*report.caveats, *report.blocks]):
        paragraphs += _paragraphs(block)
    return "\n\n".join(paragraphs) + "\n"


def _paragraphs(block: Block) -> Iterator[str]:
    match block:
        case Sentence(role="caveat"):
            yield f"**{block.text}**"
        case Sentence():
            yield block.whole
        case Section() if block.title:
            yield f"## {block.title}"
        case Facts():
            yield _table(TextTable(["", ""], block.rows, left=2))
        case TextTable():
            if block.title:
                yield f"### {block.title}"
            if block.note:
                yield block.note
            if block.rows:
                yield _table(block)


def _table(table: TextTable) -> str:
    headings = [" ".join(heading.split()) for heading in table.headings]
    rule = ["---" if number < table.left else "--:" for number in range(len(headings))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *table.rows))
