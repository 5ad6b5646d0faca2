"""Rewrite the invented demand of the demos and the tutorial, by a gravity rule from homes to jobs.

Run `python scenarios/invent.py`. No random number is drawn, and the old trips play no part.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from throughrun_moo import load_scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.gtfs.drafting import draft_from_gtfs
from throughrun_moo.reports.export.files import csv_text, write_atomically

HERE = Path(__file__).parent
RETURNING = 0.3
"""Trips from jobs to homes, for each one the other way."""


class City(NamedTuple):
    """Homes and jobs are relative sizes. A station that is not named has 1."""

    trips: int
    decay_km: float
    homes: dict[str, float]
    jobs: dict[str, float]


CITIES = {
    "demo-network": City(
        trips=60_000,
        decay_km=12,
        homes={
            "Orchard": 2,
            "Mill Lane": 6,
            "Boatyard": 2,
            "Foundry": 3,
            "University": 6,
            "Observatory": 5,
            "Meadow": 4,
            "Park": 3,
            "Library": 3,
            "Cathedral": 2,
        },
        jobs={"Market": 4, "Central": 5, "Museum": 8, "Eastgate": 8, "Stadium": 6, "Hospital": 3},
    ),
    "demo-express": City(
        trips=24_000,
        decay_km=60,
        homes={
            "Seaton": 36,
            "Sandbank": 2,
            "Millbrook": 22,
            "Fairfield": 9,
            "Gateway": 6,
            "College": 8,
            "Bridge": 10,
            "Infirmary": 10,
            "Southfields": 16,
        },
        jobs={
            "Seaton": 5,
            "Millbrook": 4,
            "Gateway": 10,
            "College": 12,
            "Theatre": 16,
            "Exchange": 30,
            "City Hall": 30,
            "Bridge": 6,
            "Infirmary": 8,
        },
    ),
}
TUTORIAL = City(
    trips=36_000,
    decay_km=20,
    homes={
        "Highfield": 3,
        "Quarry": 2,
        "Northgate": 2,
        "Westwood": 6,
        "Newtown": 12,
        "Paper Mill": 5,
        "Southbank": 3,
        "Lakeside": 4,
    },
    jobs={"Union": 4, "Central": 9, "Guildhall": 7, "Docks": 3, "Hospital": 3, "College": 3},
)
DATES = {"2026-03-02": 0.96, "2026-03-03": 1, "2026-03-04": 1.01, "2026-03-05": 1.08}
"""The size of each date's demand, in the tutorial's fare export."""
MORNING = {6: 0.3, 7: 0.75, 8: 1, 9: 0.6, 10: 0.2, 11: 0.15, 12: 0.15, 13: 0.15, 14: 0.1, 15: 0.1}
"""The size of the morning peak's trips in each hour."""
EVENING = {11: 0.1, 12: 0.15, 13: 0.15, 14: 0.2, 15: 0.3, 16: 0.65, 17: 0.9, 18: 0.6, 19: 0.3}
"""The size of their way back."""


def invented_trips(network: Network, city: City) -> Floats:
    """Whole trips an hour between the network's stations."""
    homes = [city.homes.get(name, 1) for name in network.names]
    jobs = [city.jobs.get(name, 1) for name in network.names]
    to_work = np.outer(homes, jobs) * np.exp(-network.distances_km / city.decay_km)
    np.fill_diagonal(to_work, 0)
    shares = to_work + RETURNING * to_work.T
    return np.round(city.trips * shares / shares.sum())


def invented_fares(feed: Path) -> str:
    """The tutorial's fare export: trips by date and hour, between the feed's stop IDs."""
    network = draft_from_gtfs(feed).network
    code = {one.name: one.aliases[0] for line in network.lines for one in line.stations}
    codes = [code[name] for name in network.names]
    peak = invented_trips(network, TUTORIAL)
    rows: list[list[object]] = [["Date", "Hour", "Origin", "Destination", "Trips"]]
    for date, size in DATES.items():
        for hour in sorted(MORNING | EVENING):
            trips = np.round(size * (MORNING.get(hour, 0) * peak + EVENING.get(hour, 0) * peak.T))
            pairs = zip(*trips.nonzero(), strict=True)
            rows += [[date, hour, codes[o], codes[d], int(trips[o, d])] for o, d in pairs]
    return csv_text(rows)


def main() -> None:
    write_atomically(HERE / "tutorial" / "fares.csv", invented_fares(HERE / "tutorial" / "feed"))
    for name, city in CITIES.items():
        folder = HERE / name
        network = load_scenario(folder).network
        trips = invented_trips(network, city).astype(int)
        rows = [[origin, *row] for origin, row in zip(network.names, trips.tolist(), strict=True)]
        header = ["origin (invented)", *network.names]
        write_atomically(folder / "od.csv", csv_text([header, *rows]))
        print(f"{name}: {trips.sum():,} invented trips an hour")


if __name__ == "__main__":
    main()
