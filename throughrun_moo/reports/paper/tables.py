"""The reproduction's tables, in parts by what their figures rest on."""

from statistics import mean

from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.models.paper.case.published import TABLE_3, TABLE_4
from throughrun_moo.reports.blocks import Table
from throughrun_moo.reports.paper.result_tables import (
    FIGURE_LABELS,
    PLAN_LABELS,
    figure_cells,
    plan_cells,
)
from throughrun_moo.reports.words.measures import MEASURES
from throughrun_moo.study.reproduce import Reproduction, Row

_FITTED = ("wait_h", "transfer_h", "imbalance")


def parts(found: Reproduction) -> dict[str, list[Table]]:
    return {
        "What needs no demand": [_supply(found), _misses(found)],
        "What was fitted": [
            _comparison("Table 3: the peak", [found.rows[name] for name in TABLE_3]),
            _comparison("Table 4: the off-peak", [found.rows[name] for name in TABLE_4]),
            _table_5(found),
            _quoted_loads(found),
        ],
        "What was predicted": [_predictions(found), _mean_loads(found)],
        "What a search finds": [_searches(found, (6,)), _searches(found, (3, 6))],
    }


def _code(row: Row, plan: Plan) -> str:
    cells = plan_cells(row.scenario, plan)
    return f"{'/'.join(cells[:3])} {'-'.join(cells[3:5])} {'/'.join(cells[5:])}"


def _pair(row: Row, key: str) -> list[str]:
    values = row.reference.printed[key], getattr(row.recomputed, key)
    return [MEASURES[key].show(value) for value in values]


def _supply(found: Reproduction) -> Table:
    rows, slips = [], []
    for name, row in found.rows.items():
        printed = row.reference.printed
        score = row.printed_score_of(printed)
        scores = f"{printed['score']:.4f}", f"{score:.4f}"
        rows.append([name, *_pair(row, "car_km"), *_pair(row, "fleet_cars"), *scores])
        if abs(score - printed["score"]) > 3e-4:  # more than rounding its columns can explain
            slips.append(f" The columns of {name} give {scores[1]}, not its printed {scores[0]}.")
    pairs = [(row.recomputed, row.reference.printed) for row in found.rows.values()]
    same = sum(again.fleet_cars == printed["fleet_cars"] for again, printed in pairs)
    most = max(abs(again.car_km - printed["car_km"]) for again, printed in pairs)
    return Table(
        "Car-km, cars and scores",
        "Car-km and cars follow from the station spacing, and each score from its row's printed "
        f"columns. Cars match in {same} of {len(pairs)} rows, and car-km differ by at most "
        f"{most:.1f}.{''.join(slips)}",
        [
            "",
            *(
                f"{what}\n{how}"
                for what in ("Car-km", "Cars", "Score")
                for how in ("printed", "here")
            ),
        ],
        rows,
    )


def _misses(found: Reproduction) -> Table:
    rows = [
        [
            m.row.reference.name,
            m.better.reference.name,
            f"{m.row.reference.printed['score']:.4f}",
            f"{m.score:.4f}",
        ]
        for m in found.misses
    ]
    return Table(
        "Where the paper's search missed the optimum",
        f"In {len(rows)} of the {len(found.table_5)} rows of Table 5, another row's figures score "
        "better under the row's own weights. Table 3's plan is also row 3 of Table 5.",
        ["Under the weights of", "This plan wins", "Printed score", "The winner's"],
        rows,
        left=2,
    )


def _comparison(title: str, rows: list[Row]) -> Table:
    columns = [[*PLAN_LABELS, *FIGURE_LABELS]]
    for row in rows:
        variables = plan_cells(row.scenario, row.reference.paper_plan)
        columns += [
            variables + figure_cells(f) for f in (row.reference.printed, vars(row.recomputed))
        ]
    headings = [
        f"{what}\n{how}" for what in ("Independent", "Through") for how in ("printed", "here")
    ]
    return Table(title, "", ["", *headings], list(zip(*columns, strict=True)))


def _table_5(found: Reproduction) -> Table:
    labels = ["Weights of T, U", "Weights of S, W", *PLAN_LABELS]
    keys = (*_FITTED, "car_km", "fleet_cars", "score")
    labels += [label for key in keys for label in (f"{MEASURES[key].label}, printed", "here")]
    columns = [
        [
            *(
                f"{w[0]:.1f} {w[1]:.1f}"
                for w in (row.scenario.weights[:2], row.scenario.weights[2:])
            ),
            *plan_cells(row.scenario, row.reference.paper_plan),
            *(cell for key in keys for cell in _pair(row, key)),
        ]
        for row in found.table_5
    ]
    return Table(
        "Table 5: other weights",
        "The demand was fitted to these times and imbalances. Their agreement shows that one "
        "matrix can explain them all, and is no independent test.",
        ["", *(f"Row {n + 1}" for n in range(len(columns)))],
        list(zip(labels, *columns, strict=True)),
    )


def _load_rows(found: Reproduction, *, means: bool) -> list[list[str]]:
    return [
        [q.reference, f"{q.statistic}, {DIRECTIONS[q.direction]}", f"{q.value:.2%}", f"{load:.2%}"]
        for q, load in found.quoted_loads
        if (q.statistic == "mean") == means
    ]


def _quoted_loads(found: Reproduction) -> Table:
    headings = ["Plan", "Load", "Printed", "Here"]
    return Table("Load factors quoted in the text", "", headings, _load_rows(found, means=False), 2)


def _predictions(found: Reproduction) -> Table:
    rows = []
    for name, row in found.rows.items():
        for key in _FITTED if row.predicted else ():
            measure, printed, value = (
                MEASURES[key],
                row.reference.printed[key],
                getattr(row.predicted, key),
            )
            shown = measure.show(printed), measure.show(value), measure.change(value, printed)
            rows.append([name if key == _FITTED[0] else "", measure.label, *shown])
    return Table(
        "Table 5, from demand fitted to Table 3 alone",
        "This second fit saw only the two plans of Table 3 and their quoted loads. Its errors on "
        "the other rows show how far a reconstruction can be trusted.",
        ["Plan", "Figure", "Printed", "Predicted", "Error"],
        rows,
        left=2,
    )


def _mean_loads(found: Reproduction) -> Table:
    printed, here = zip(
        *((q.value, load) for q, load in found.quoted_loads if q.statistic == "mean"), strict=True
    )
    straight, swapped = (
        100 * max(abs(x - y) for x, y in zip(order, here, strict=True))
        for order in (printed, printed[::-1])
    )
    verdict = "probably swapped" if swapped < straight else "in the right order"
    return Table(
        "The two mean loads of the peak",
        f"The fit saw only their sum. They are up to {straight:.2f} points off as printed, and "
        f"{swapped:.2f} if they change places, so the printed means are {verdict}.",
        ["Plan", "Load", "Printed", "Here"],
        _load_rows(found, means=True),
        left=2,
    )


def _searches(found: Reproduction, formations: tuple[int, ...]) -> Table:
    rows = []
    for search in (one for one in found.searches if one.formations == formations):
        row, scores = search.row, [run.best.score for run in search.runs]
        hits = f"{sum(run.proof.proven for run in search.runs)}/{len(scores)}"
        figures = (row.recomputed.score, mean(scores), min(scores), search.optimum.score)
        shown = [f"{figure:.4f}" for figure in figures]
        rows.append(
            [row.reference.name, *shown[:3], hits, shown[3], _code(row, search.optimum.paper_plan)]
        )
    return Table(
        "With 6-car trains only" if formations == (6,) else "With 3-car and 6-car trains",
        "Scores on the reconstructed demand, under each row's weights: of the published plan, of "
        "the paper's GA over several seeds, and of the proven optimum. They say nothing certain "
        "about Beijing's real demand."
        + (" Table 4's published plan uses 3-car trains." if formations == (6,) else ""),
        [
            "Weights of",
            "Paper's\nplan",
            "GA\nmean",
            "GA\nbest",
            "GA\nhits",
            "Exact",
            "Exact plan\nf, N, m",
        ],
        rows,
    )
