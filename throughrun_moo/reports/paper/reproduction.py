"""The reproduction in the terminal, as a page, as Markdown and as JSON."""

from dataclasses import asdict

from throughrun_moo.models.paper.evaluator import PaperEvaluator
from throughrun_moo.reports.blocks import Table
from throughrun_moo.reports.export.fields import Document, record, signature
from throughrun_moo.reports.html.render import render
from throughrun_moo.reports.paper.figures import paper_figures
from throughrun_moo.reports.paper.tables import parts
from throughrun_moo.reports.terminal.console import Terminal
from throughrun_moo.study.reproduce import Reproduction

TITLE = "Wei et al. (2023), reproduced"
CAVEAT = (
    "The paper's demand is unpublished. The demand here is reconstructed from its printed "
    "figures, and says nothing certain about Beijing's real demand."
)
KEY = (
    "Line A is Beijing's Fangshan Line (stations 1 to 11), and line B is Line 9 (11 to 23). "
    '"Printed" is the paper\'s value, and "here" is recomputed by this program.'
)


def _all_sheets(found: Reproduction) -> dict[str, list[Table]]:
    return parts(found) | {"The figures": [figure.sheet for figure in paper_figures(found)]}


def print_reproduction(found: Reproduction) -> None:
    terminal = Terminal()
    terminal.heading(TITLE, CAVEAT, KEY)
    for title, sheets in _all_sheets(found).items():
        terminal.say(title.upper(), "bold underline")
        terminal.say()
        for sheet in sheets:
            terminal.sheet(sheet)


def reproduction_markdown(found: Reproduction) -> str:
    warnings = [f"**Warning:** {warning}" for warning in found.warnings]
    blocks = [f"# {TITLE}", *warnings, f"**{CAVEAT}**", KEY]
    for title, sheets in _all_sheets(found).items():
        blocks += [f"## {title}", *(sheet.markdown() for sheet in sheets)]
    return "\n\n".join(blocks) + "\n"


def reproduction_page(found: Reproduction) -> str:
    drawn = paper_figures(found)
    data = {"figures": {name: plot for figure in drawn for name, plot in figure.plots.items()}}
    return render(
        "paper.html",
        [],
        data,
        subject="Through-running",
        credit=PaperEvaluator.credit,
        title=TITLE,
        caveat=CAVEAT,
        warnings=found.warnings,
        key=KEY,
        parts=parts(found),
        drawn=drawn,
    )


def reproduction_document(found: Reproduction) -> Document:
    return signature("reproduce") | {
        "demand": {"basis": "reconstructed", "note": CAVEAT},
        "warnings": found.warnings,
        "rows": [
            {
                "name": name,
                "weights": row.scenario.weights._asdict(),
                "printed": dict(row.reference.printed),
                "score_from_printed": row.printed_score_of(row.reference.printed),
                "recomputed": record(row.recomputed),
                "predicted": record(row.predicted),
            }
            for name, row in found.rows.items()
        ],
        "missed_optima": [
            {"row": m.row.reference.name, "better": m.better.reference.name, "score": m.score}
            for m in found.misses
        ],
        "quoted_loads": [asdict(q) | {"recomputed": load} for q, load in found.quoted_loads],
        "searches": [
            {
                "row": search.row.reference.name,
                "formations": search.formations,
                "optimum": record(search.optimum),
                "runs": [{"seed": run.seed, "plan": record(run.best)} for run in search.runs],
            }
            for search in found.searches
        ],
    }
