"""The files that `init` writes: an invented example, a draft from a feed, or the tutorial's."""

import os
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.operation import Operation
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.track.lines import Line, Station
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.gtfs.drafts import ASSUMED_CARS, NetworkDraft, ScenarioDraft
from throughrun_moo.inputs.scenario.file import bundled_folder
from throughrun_moo.inputs.tables.keys import toml_value
from throughrun_moo.reports.export.files import csv_text, require_writable, write_atomically
from throughrun_moo.reports.export.tables import route_rows

_FILES = ("scenario.toml", "stations.csv", "od.csv")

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
BASELINE_FILE = "today.csv"
_ASSUMED_SEATS = 48  # a fifth of the default capacity, as in a car with seats along its sides


def require_free(folder: Path, names: Iterable[str] = _FILES) -> None:
    """Refuse a folder that holds any of these files, or that cannot be written."""
    if taken := [name for name in names if os.path.lexists(folder / name)]:
        raise InputError(
            f"{folder} already holds {listing(taken)}, and init never overwrites. Choose another "
            "folder, or move them away."
        )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give the name of a folder.")
    require_writable(folder / _FILES[0])


def write_starter(folder: Path, draft: ScenarioDraft | None) -> list[str]:
    """Write a draft's files, or without one the example's, and return their names."""
    network: Network
    if draft:
        network = draft.network
        trips = np.zeros([len(network.names)] * 2)
    else:
        network, trips = _example()
    texts = (
        _scenario_text(network, draft),
        _stations_text(network, draft),
        _od_text(network, trips),
    )
    files = dict(zip(_FILES, texts, strict=True))
    if isinstance(draft, NetworkDraft):
        sizes = [(route, count, ASSUMED_CARS) for route, count in draft.services.items()]
        files[BASELINE_FILE] = csv_text(route_rows(network, sizes))
    require_free(folder, files)
    for name, text in files.items():
        write_atomically(folder / name, text)
    return list(files)


def write_tutorial(folder: Path) -> list[str]:
    """Copy the tutorial's raw files, and return the names that the folder gains."""
    source = bundled_folder() / "tutorial"
    names = sorted(path.name for path in source.iterdir())
    require_free(folder, names)
    for path in filter(Path.is_file, source.rglob("*")):
        write_atomically(folder / path.relative_to(source), path.read_bytes())
    return names


def _example() -> tuple[LinePair, Floats]:
    lines = {"Suburban": _SUBURBAN, "City": _CITY}
    network = LinePair(
        *(Line(n, tuple(Station(*row[:3]) for row in rows)) for n, rows in lines.items())
    )
    homes, jobs = np.array([row[3:] for row in _SUBURBAN + _CITY[1:]]).T
    return network, 35.0 * np.outer(homes, jobs) * np.exp(-network.distances_km / 20)


def _stations_text(network: Network, draft: ScenarioDraft | None) -> str:
    """Without the columns that would be empty."""
    rows = [
        {
            "line": line.name,
            "station": station.name,
            "km": station.km,
            "turnback": "yes" if station.turnback else "no",
            "run_min": run_min,
            "track_name": track_name or None,
            "max_turnbacks": station.max_turnbacks,
            "platform_tracks": station.platform_tracks,
            "lat": station.lat,
            "lon": station.lon,
            "aliases": ";".join(station.aliases) or None,
        }
        for line in network.lines
        for station, run_min, track_name in zip_longest(
            line.stations, line.run_min or (), line.track_names or ()
        )
    ]
    columns = [column for column in rows[0] if any(row[column] is not None for row in rows)]
    if "aliases" not in columns and isinstance(draft, NetworkDraft):
        columns.append("aliases")  # ready for the codes of a fare export
    return csv_text([columns, *([row[column] for column in columns] for row in rows)])


def _od_text(network: Network, trips: Floats) -> str:
    counts = (trips * (1 - np.eye(len(trips)))).round().astype(int).tolist()
    rows = [[name, *row] for name, row in zip(network.names, counts, strict=True)]
    return csv_text([["origin", *network.names], *rows])


def _scenario_text(network: Network, draft: ScenarioDraft | None) -> str:
    templates = Environment(
        loader=PackageLoader(__package__), undefined=StrictUndefined, trim_blocks=True
    )
    templates.filters["toml"] = toml_value
    templates.globals |= {
        "operation": draft.operation if draft else Operation(),
        "seats": _ASSUMED_SEATS,
        "baseline_file": BASELINE_FILE,
    }
    if isinstance(draft, NetworkDraft):
        name = draft.publisher.agency_name or "A network from a GTFS feed"
        return templates.get_template("network.toml.j2").render(name=name, draft=draft)
    name = f"{' and '.join(line.name for line in network.lines)} lines"
    return templates.get_template("pair.toml.j2").render(name=name, draft=draft)
