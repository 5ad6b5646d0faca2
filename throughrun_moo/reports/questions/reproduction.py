"""What is said of the paper's reproduction, in parts by what their figures rest on."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import mean

import numpy as np

from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.reports.blocks import (
    MORE,
    Block,
    Facts,
    Figure,
    Group,
    Medium,
    Plot,
    Report,
    Section,
    Sentence,
    TextTable,
    beyond_summary,
    caveat,
)
from throughrun_moo.reports.colours import extra_colours, line_colours
from throughrun_moo.reports.html import figures
from throughrun_moo.reports.tables.forms import PLAN_LABELS, plan_cells, printed_cells, short_cells
from throughrun_moo.reports.words.measures import MEASURES
from throughrun_moo.reports.words.wording import RECONSTRUCTED_DEMAND
from throughrun_moo.study.reproduce import Reproduction, Row

_TITLE = "Wei et al. (2023), reproduced"
_KEY = (
    "Line A is Beijing's Fangshan Line (stations 1 to 11), and line B is Line 9 (11 to 23). "
    '"Printed" is the paper\'s value, and "here" is recomputed by this program.'
)
_FITTED = ("wait_h", "transfer_h", "imbalance")
_PRINTED = (
    "wait_h",
    "transfer_h",
    "time_h",
    "imbalance",
    "car_km",
    "fleet_cars",
    "max_load_factor",
    "score",
)
"""The columns of the paper's tables."""
_ROUNDING = 3e-4  # the most that rounding its columns can do to a score
_SHADES = "·:░▒▓█"
_TEXT_MEDIA: tuple[Medium, ...] = ("details", "markdown")


def reproduction_report(found: Reproduction) -> Report:
    """The paper's tables and figures, as printed and as recomputed."""
    supply = _supply(found)
    fitted = [
        _comparison("Table 3: the peak", found.table_3),
        _comparison("Table 4: the off-peak", found.table_4),
        _table_5(found),
        _quoted_loads(found),
    ]
    predicted = [_predictions(found), _mean_loads(found)]
    searches = [_searches(found, (6,)), _searches(found, (3, 6))]
    loads = [*_loads(7, "peak", *found.table_3), *_loads(8, "off-peak", *found.table_4)]
    parts: dict[str, list[Block]] = {
        "What needs no demand": [
            Sentence(_KEY),
            Group([supply, _misses(found)], "columns wide"),
        ],
        "What was fitted": [Group(fitted, "columns wide")],
        "What was predicted": [Group(predicted, "columns wide")],
        "What a search finds": [Group(searches, "columns wide")],
        "The figures": [
            Group([*_demand(found.table_3[0]), *_convergence(found)], "columns"),
            Group(loads, "columns"),
        ],
    }
    opening = Section(_opening(found), "What was reproduced", "answer")
    sections = [Section(own, title, is_titled_in_terminal=True) for title, own in parts.items()]
    return Report(
        title=_TITLE,
        subject="Through-running",
        kind="the paper",
        warnings=found.warnings,
        caveats=[caveat(RECONSTRUCTED_DEMAND)],
        blocks=[opening, *map(beyond_summary, sections), MORE],
        summary=supply,
        credit=found.credit,
    )


def _opening(found: Reproduction) -> list[Block]:
    """What was reproduced and what was not, in figures of this run."""
    rows = list(found.rows.values())

    def most_off(keys: Sequence[str], pairs: Iterable[tuple[Row, object]]) -> str:
        shares = (
            abs(getattr(plan, key) / row.reference.printed[key] - 1)
            for row, plan in pairs
            for key in keys
        )
        return f"{max(shares):.2%}"

    recomputed = [(row, row.recomputed) for row in rows]
    predicted = [(row, row.predicted) for row in rows if row.predicted]
    same_cars = _same_cars(found)
    alike = [one for one in found.searches if one.formations == (3, 6)]
    beaten = sum(one.optimum.beats(one.row.recomputed) for one in alike)
    hits = [run.proof.proven for one in found.searches for run in one.runs]
    _, through = found.table_3
    optimum = next(one.optimum for one in alike if one.row is through)
    facts = [
        (
            "Reproduced",
            f"The {len(rows)} plans of Tables 3, 4 and 5. Cars match in {same_cars}, and car-km to "
            f"within {most_off(['car_km'], recomputed)}. Neither needs the demand.",
        ),
        (
            "Only fitted",
            f"Their waiting, transfers and imbalance, to within {most_off(_FITTED, recomputed)}. "
            "The demand was fitted to those. A fit to Table 3 alone predicts Table 5's to within "
            f"{most_off(_FITTED, predicted)}.",
        ),
        ("Not reproduced", "The demand of Figure 5. Figures 6 to 8 are redrawn on the fitted one."),
        (
            "",
            "That the published plans are the best. On the fitted demand, with 3-car and 6-car "
            f"trains, the proven optimum is better for {beaten} of {len(alike)}: for Table 3 it "
            f"scores {optimum.score:.4f}, against {through.recomputed.score:.4f}. By the paper's "
            f"own figures, {len(list(found.misses))} rows of Table 5 lose to another row.",
        ),
        ("The paper's GA", f"It finds the proven optimum in {sum(hits)} of {len(hits)} runs."),
    ]
    lead = "The paper's tables are recomputed. Its demand is not recovered"
    lead += ", and better plans exist on the fitted one." if beaten else "."
    return [Sentence(lead, role="lead"), Facts(facts)]


def _same_cars(found: Reproduction) -> int:
    """In how many rows the recomputed cars are those printed."""
    rows = found.rows.values()
    return sum(row.recomputed.fleet_cars == row.reference.printed["fleet_cars"] for row in rows)


def _printed_and_here(row: Row, key: str) -> list[str]:
    measure = MEASURES[key]
    return [measure.show(row.reference.printed[key]), measure.of(row.recomputed)]


def _paired_headings(*names: str) -> list[str]:
    return [f"{name}\n{source}" for name in names for source in ("printed", "here")]


def _supply(found: Reproduction) -> TextTable:
    rows = []
    slips = []
    for name, row in found.rows.items():
        printed = row.reference.printed["score"]
        score = row.printed_score_of(row.reference.printed)
        supply = [*_printed_and_here(row, "car_km"), *_printed_and_here(row, "fleet_cars")]
        rows.append([name, *supply, f"{printed:.4f}", f"{score:.4f}"])
        if abs(score - printed) > _ROUNDING:
            slips.append(f" The columns of {name} give {score:.4f}, not its printed {printed:.4f}.")
    pairs = [(row.recomputed, row.reference.printed) for row in found.rows.values()]
    same = _same_cars(found)
    most = max(abs(again.car_km - printed["car_km"]) for again, printed in pairs)
    note = (
        "Car-km and cars follow from the station spacing, and each score from its row's printed "
        f"columns. Cars match in {same} of {len(pairs)} rows, and car-km differ by at most "
        f"{most:.1f}.{''.join(slips)}"
    )
    headings = ["", *_paired_headings("Car-km", "Cars", "Score")]
    return TextTable(headings, rows, "Car-km, cars and scores", note)


def _misses(found: Reproduction) -> TextTable:
    rows = []
    for miss in found.misses:
        loser = miss.row.reference
        scores = [f"{score:.4f}" for score in (loser.printed["score"], miss.score)]
        rows.append([loser.name, miss.better.reference.name, *scores])
    note = (
        f"In {len(rows)} of the {len(found.table_5)} rows of Table 5, another row's figures score "
        "better under the row's own weights. Table 3's plan is also row 3 of Table 5."
    )
    headings = ["Under the weights of", "This plan wins", "Printed score", "The winner's"]
    return TextTable(headings, rows, "Where the paper's search missed the optimum", note, left=2)


def _comparison(title: str, rows: Sequence[Row]) -> TextTable:
    measures = [MEASURES[key] for key in _PRINTED]
    columns = [[*PLAN_LABELS, *(measure.row_label for measure in measures)]]
    for row in rows:
        variables = plan_cells(row.scenario, row.reference.paper_plan)
        columns.append(variables + printed_cells(row.reference.printed, measures))
        columns.append(variables + [measure.of(row.recomputed) for measure in measures])
    headings = ["", *_paired_headings("Independent", "Through")]
    return TextTable.of_columns(dict(zip(headings, columns, strict=True)), title)


def _table_5(found: Reproduction) -> TextTable:
    keys = (*_FITTED, "car_km", "fleet_cars", "score")
    labels = ["Weights of T, U", "Weights of S, W", *PLAN_LABELS]
    for key in keys:
        labels += [f"{MEASURES[key].label}, printed", "here"]
    columns = {"": labels}
    for number, row in enumerate(found.table_5, start=1):
        weights = [f"{weight:.1f}" for weight in row.scenario.weights]
        cells = [" ".join(weights[:2]), " ".join(weights[2:4])]
        cells += plan_cells(row.scenario, row.reference.paper_plan)
        for key in keys:
            cells += _printed_and_here(row, key)
        columns[f"Row {number}"] = cells
    note = (
        "The demand was fitted to these times and imbalances. Their agreement shows that one "
        "matrix can explain them all, and is no independent test."
    )
    return replace(TextTable.of_columns(columns, "Table 5: other weights"), note=note)


def _loads_table(found: Reproduction, title: str, note: str = "", *, means: bool) -> TextTable:
    rows = []
    for quoted, load in found.quoted_loads:
        if (quoted.statistic == "mean") == means:
            which = f"{quoted.statistic}, {DIRECTIONS[quoted.direction]}"
            rows.append([quoted.reference, which, f"{quoted.value:.2%}", f"{load:.2%}"])
    return TextTable(["Plan", "Load", "Printed", "Here"], rows, title, note, left=2)


def _quoted_loads(found: Reproduction) -> TextTable:
    return _loads_table(found, "Load factors quoted in the text", means=False)


def _mean_loads(found: Reproduction) -> TextTable:
    means = [(one.value, load) for one, load in found.quoted_loads if one.statistic == "mean"]
    printed, here = np.transpose(means)
    straight = 100 * np.abs(printed - here).max()
    swapped = 100 * np.abs(printed[::-1] - here).max()
    verdict = "probably swapped" if swapped < straight else "in the right order"
    note = (
        f"The fit saw only their sum. They are up to {straight:.2f} points off as printed, and "
        f"{swapped:.2f} if they change places, so the printed means are {verdict}."
    )
    return _loads_table(found, "The two mean loads of the peak", note, means=True)


def _predictions(found: Reproduction) -> TextTable:
    rows = []
    for name, row in found.rows.items():
        if row.predicted is None:
            continue
        for key in _FITTED:
            measure = MEASURES[key]
            printed = row.reference.printed[key]
            value = getattr(row.predicted, key)
            shown = measure.show(printed), measure.show(value), measure.change(value, printed)
            rows.append([name if key == _FITTED[0] else "", measure.label, *shown])
    note = (
        "This second fit saw only the two plans of Table 3 and their quoted loads. Its errors on "
        "the other rows show how far a reconstruction can be trusted."
    )
    headings = ["Plan", "Figure", "Printed", "Predicted", "Error"]
    return TextTable(headings, rows, "Table 5, from demand fitted to Table 3 alone", note, left=2)


def _searches(found: Reproduction, formations: tuple[int, ...]) -> TextTable:
    rows = []
    for search in found.searches:
        if search.formations != formations:
            continue
        row = search.row
        scores = [run.best.score for run in search.runs]
        shown = [f"{score:.4f}" for score in (row.recomputed.score, mean(scores), min(scores))]
        hits = f"{sum(run.proof.proven for run in search.runs)}/{len(scores)}"
        exact_plan = " ".join(short_cells(row.scenario, search.optimum.paper_plan))
        rows.append([row.reference.name, *shown, hits, f"{search.optimum.score:.4f}", exact_plan])
    title = "With 3-car and 6-car trains"
    note = (
        "Scores on the reconstructed demand, under each row's weights: of the published plan, of "
        "the paper's GA over several seeds, and of the proven optimum. They say nothing certain "
        "about Beijing's real demand."
    )
    if formations == (6,):
        title = "With 6-car trains only"
        note += " Table 4's published plan uses 3-car trains."
    headings = ["Weights of", "Paper's\nplan", "GA\nmean", "GA\nbest", "GA\nhits"]
    return TextTable([*headings, "Exact", "Exact plan\nf, N, m"], rows, title, note)


def _drawn(table: TextTable, plots: dict[str, Plot]) -> list[Block]:
    """One of the paper's figures: plots on a page, and a table elsewhere."""
    figure = Figure(plots, table.title, table.note, is_tall=len(plots) == 1)
    return [figure, replace(table, media=_TEXT_MEDIA)]


def _demand(row: Row) -> list[Block]:
    trips = row.scenario.demand.trips
    names = row.scenario.network.names
    shades = np.round(np.sqrt(trips / trips.max()) * (len(_SHADES) - 1)).astype(int)
    rows = []
    for number, name in enumerate(names):
        shaded = "".join(_SHADES[shade] for shade in shades[number])
        rows.append([f"{number + 1} {name}", shaded, f"{trips[number].sum():,.0f}"])
    note = (
        f"{trips.sum():,.0f} trips an hour, and at most {trips.max():,.0f} between two stations. "
        "This is one of many matrices that fit the printed figures, and not the paper's own."
    )
    headings = ["From", f"To stations 1 to {len(names)}", "Trips/h"]
    table = TextTable(headings, rows, "Figure 5: peak demand, reconstructed", note, left=2)
    return _drawn(table, {"figure-5": figures.demand_map(row.scenario)})


def _convergence(found: Reproduction) -> list[Block]:
    _, through = found.table_3
    search = [one for one in found.searches if one.row is through][-1]
    runs = search.runs[:5]
    last = len(runs[0].history)
    marks = [generation for generation in (1, 10, 25, 50, 100, 200, 350) if generation < last]
    rows = []
    for generation in (*marks, last):
        scores = [run.history[generation - 1][1] for run in runs]
        rows.append([str(generation), *(f"{score:.4f}" for score in scores)])
    note = (
        "The best score so far, with all formations. "
        f"The proven optimum is {search.optimum.score:.4f}."
    )
    headings = ["Generation", *(f"Seed {run.seed}" for run in runs)]
    table = TextTable(headings, rows, "Figure 6: the paper's GA on the peak", note)
    return _drawn(table, {"figure-6": figures.convergence(runs, by_generation=True)})


def _loads(number: int, period: str, independent: Row, through: Row) -> list[Block]:
    network = through.scenario.network
    names = [network.label(service.name) for service in through.recomputed.services]
    colours = [*line_colours(network), *extra_colours(network)]
    sections = range(len(network.sections))
    x = [section + 1.5 for section in sections]
    plots = {}
    columns = {"Section": [f"{section + 1}-{section + 2}" for section in sections]}
    for direction, way in enumerate(DIRECTIONS):
        before = 100 * independent.loads.load_factors[:, direction].sum(axis=0)
        after = 100 * through.loads.load_factors[:, direction]
        where_served = np.ma.masked_array(after, ~through.loads.served).tolist()  # or else None
        traces = [figures.curve("Independent", x, before.tolist(), figures.GREY, dash="dot")]
        for name, loads, colour in zip(names, where_served, colours, strict=False):
            traces.append(figures.curve(name, x, loads, colour))
        plots[f"figure-{number}-{way}"] = figures.plot(
            traces, "Station", f"Load {way}, %", yaxis={"rangemode": "tozero"}
        )
        kinds = {"indep.": before, "local": after[:2].sum(axis=0), "through": where_served[-1]}
        for kind, loads in kinds.items():
            cells = ["" if load is None else f"{load:.1f}" for load in loads]
            columns[f"{way.title()}\n{kind}"] = cells
    note = (
        "In per cent, on reconstructed demand: independent operation, and the local and through "
        f"trains of {through.reference.name}."
    )
    table = TextTable.of_columns(columns, f"Figure {number}: load factors in the {period}")
    return _drawn(replace(table, note=note), plots)
