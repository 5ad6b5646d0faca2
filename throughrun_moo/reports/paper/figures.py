"""The paper's Figures 5 to 8, as plots for the page and as text for the terminal."""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.track.network import DIRECTIONS
from throughrun_moo.models.paper.case.published import TABLE_3, TABLE_4
from throughrun_moo.reports.blocks import Table
from throughrun_moo.reports.colours import extra_colours, line_colours
from throughrun_moo.reports.html import figures
from throughrun_moo.study.reproduce import Reproduction, Row

_SHADES = "·:░▒▓█"


@dataclass(frozen=True)
class PaperFigure:
    sheet: Table
    plots: dict[str, figures.Figure]


def paper_figures(found: Reproduction) -> list[PaperFigure]:
    return [
        _demand(found.rows[TABLE_3[0]]),
        _convergence(found),
        _loads(7, "peak", *(found.rows[name] for name in TABLE_3)),
        _loads(8, "off-peak", *(found.rows[name] for name in TABLE_4)),
    ]


def _demand(row: Row) -> PaperFigure:
    trips, names = row.scenario.demand.trips, row.scenario.pair.names
    shades = np.round(np.sqrt(trips / trips.max()) * (len(_SHADES) - 1)).astype(int)
    rows = [
        [
            f"{n + 1} {name}",
            "".join(_SHADES[shade] for shade in shades[n]),
            f"{trips[n].sum():,.0f}",
        ]
        for n, name in enumerate(names)
    ]
    sheet = Table(
        "Figure 5: peak demand, reconstructed",
        f"{trips.sum():,.0f} trips an hour, and at most {trips.max():,.0f} between two stations. "
        "This is one of many matrices that fit the printed figures, and not the paper's own.",
        ["From", f"To stations 1 to {len(names)}", "Trips/h"],
        rows,
        left=2,
    )
    return PaperFigure(sheet, {"figure-5": figures.demand_map(row.scenario)})


def _convergence(found: Reproduction) -> PaperFigure:
    search = [one for one in found.searches if one.row.reference.name == TABLE_3[1]][-1]
    runs = search.runs[:5]
    last = len(runs[0].history)
    marks = [generation for generation in (1, 10, 25, 50, 100, 200, 350) if generation < last]
    sheet = Table(
        "Figure 6: the paper's GA on the peak",
        "The best score so far, with all formations. "
        f"The proven optimum is {search.optimum.score:.4f}.",
        ["Generation", *(f"Seed {run.seed}" for run in runs)],
        [[str(g), *(f"{run.history[g - 1][1]:.4f}" for run in runs)] for g in (*marks, last)],
    )
    return PaperFigure(sheet, {"figure-6": figures.convergence(runs, by_generation=True)})


def _loads(number: int, period: str, independent: Row, through: Row) -> PaperFigure:
    network = through.scenario.network
    names = [network.label(service.name) for service in through.recomputed.services]
    colours = [*line_colours(network), *extra_colours(network)]
    x = [n + 1.5 for n in range(len(network.sections))]
    plots = {}
    columns = []
    for direction, way in enumerate(DIRECTIONS):
        before = 100 * independent.loads.load_factors[:, direction].sum(axis=0)
        after = 100 * through.loads.load_factors[:, direction]
        traces = [figures.curve("Independent", x, before.tolist(), figures.GREY, dash="dot")]
        for service, name in enumerate(names):
            served = through.loads.served[service]
            y = [
                load if runs else None
                for load, runs in zip(after[service].tolist(), served, strict=True)
            ]
            traces.append(figures.curve(name, x, y, colours[service]))
        plots[f"figure-{number}-{way}"] = figures.figure(
            traces, "Station", f"Load {way}, %", yaxis={"rangemode": "tozero"}
        )
        columns += [[f"{load:.1f}" for load in loads] for loads in (before, after[:2].sum(axis=0))]
        columns.append(["" if load is None else f"{load:.1f}" for load in traces[-1]["y"]])
    kinds = ("indep.", "local", "through")
    sheet = Table(
        f"Figure {number}: load factors in the {period}",
        f"In per cent, on reconstructed demand: independent operation, and the local and through "
        f"trains of {through.reference.name}.",
        ["Section", *(f"{way.title()}\n{kind}" for way in DIRECTIONS for kind in kinds)],
        [[f"{n + 1}-{n + 2}", *cells] for n, cells in enumerate(zip(*columns, strict=True))],
    )
    return PaperFigure(sheet, plots)
