"""A report's summary as a short HTML table, without scripts or styles."""

from collections.abc import Sequence
from html import escape

from throughrun_moo.reports.blocks import Report, shown_in

_MOST_ROWS = 12


def notebook_html(report: Report) -> str:
    """The summary, under the report's title, warnings and caveats."""
    table = report.summary
    paragraphs = [f"Warning: {warning}" for warning in report.warnings]
    paragraphs += [caveat.whole for caveat in shown_in("page", report.caveats)]
    if table.note:
        paragraphs.append(table.note)
    lines = [f"<p><b>{escape(report.title)}</b></p>"]
    lines += [f"<p>{escape(text)}</p>" for text in paragraphs]
    lines += ["<table>", f"<thead>{_row('th', table.headings)}</thead>", "<tbody>"]
    lines += [_row("td", row) for row in table.rows[:_MOST_ROWS]]
    lines += ["</tbody>", "</table>"]
    if len(table.rows) > _MOST_ROWS:
        lines.append(f"<p>These are the first {_MOST_ROWS} of {len(table.rows):,} rows.</p>")
    return "\n".join(["<div>", *lines, "</div>"])


def _row(tag: str, cells: Sequence[str]) -> str:
    elements = (f"<{tag}>{escape(cell.strip())}</{tag}>" for cell in cells)
    return f"<tr>{''.join(elements)}</tr>"
