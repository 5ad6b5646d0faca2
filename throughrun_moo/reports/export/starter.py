"""The files of a new scenario: an invented example, or a draft from a GTFS feed."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.line_pair import LinePair
from throughrun_moo.domain.lines import Line, Station
from throughrun_moo.domain.operation import Operation
from throughrun_moo.reports.export.files import csv_text, write_atomically

if TYPE_CHECKING:
    from throughrun_moo.inputs.gtfs.draft import Draft

FILES = ("scenario.toml", "stations.csv", "od.csv")

# The example's stations: name, km, turn-back, and how many live and work there.
_SUBURBAN = (
    ("Hillside", 0, True, 6, 1),
    ("Orchard", 2.4, False, 5, 1),
    ("Mill Lane", 4.5, True, 9, 2),
    ("Park", 6.8, False, 8, 2),
    ("Junction", 9.0, True, 3, 3),
)
_CITY = (
    ("Junction", 0, True, 3, 3),
    ("Market", 1.3, False, 2, 7),
    ("Centre", 2.5, True, 2, 12),
    ("Museum", 3.9, False, 2, 4),
    ("Harbour", 5.6, True, 3, 2),
)


def require_free(folder: Path) -> None:
    if taken := [name for name in FILES if os.path.lexists(folder / name)]:
        raise InputError(
            f"{folder} already holds {listing(taken)}, and init never overwrites. Choose another "
            "folder, or move them away."
        )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give the name of a folder.")


def write_starter(folder: Path, draft: "Draft | None") -> None:
    if draft:
        network, trips = draft.network, np.zeros([len(draft.network.names)] * 2)
    else:
        network, trips = _example()
    contents = (_scenario_text(network, draft), _stations_text(network), _od_text(network, trips))
    require_free(folder)
    for name, content in zip(FILES, contents, strict=True):
        write_atomically(folder / name, content)


def _example() -> tuple[LinePair, Floats]:
    lines = {"Suburban": _SUBURBAN, "City": _CITY}
    network = LinePair(
        *(Line(n, tuple(Station(*row[:3]) for row in rows)) for n, rows in lines.items())
    )
    homes, jobs = np.array([row[3:] for row in _SUBURBAN + _CITY[1:]]).T
    return network, 35.0 * np.outer(homes, jobs) * np.exp(-network.distances_km / 20)


def _scenario_text(network: LinePair, draft: "Draft | None") -> str:
    templates = Environment(
        loader=PackageLoader(__package__), undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters["toml"] = lambda text: json.dumps(text, ensure_ascii=False).replace(
        "\x7f", ""
    )
    today = draft.frequencies if draft else []
    operation = vars(Operation()) | {
        "min_frequency": min([Operation.min_frequency, *today]),
        "max_frequency": max([Operation.max_frequency, *today]),
    }
    name = f"{network.a.name} and {network.b.name} lines"
    return templates.get_template("scenario.toml.j2").render(
        name=name, draft=draft, operation=operation
    )


def _stations_text(network: LinePair) -> str:
    width = 4 if network.a.stations[0].lat is None else 6
    rows = [
        [line.name, s.name, s.km, "yes" if s.turnback else "no", s.lat, s.lon][:width]
        for line in network.lines
        for s in line.stations
    ]
    return csv_text([["line", "station", "km", "turnback", "lat", "lon"][:width], *rows])


def _od_text(network: LinePair, trips: Floats) -> str:
    counts = (trips * (1 - np.eye(len(trips)))).round().astype(int).tolist()
    rows = [[name, *row] for name, row in zip(network.names, counts, strict=True)]
    return csv_text([["origin", *network.names], *rows])
