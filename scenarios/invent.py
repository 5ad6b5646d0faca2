"""Rewrite the invented demand of the demo scenarios, by a gravity rule from homes to jobs.

Run `python scenarios/invent.py`. No random number is drawn, and the old trips play no part.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from throughrun_moo import load_scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats
from throughrun_moo.reports.export.files import csv_text, write_atomically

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


def invented_trips(network: Network, city: City) -> Floats:
    """Whole trips an hour between the network's stations."""
    homes = [city.homes.get(name, 1) for name in network.names]
    jobs = [city.jobs.get(name, 1) for name in network.names]
    to_work = np.outer(homes, jobs) * np.exp(-network.distances_km / city.decay_km)
    np.fill_diagonal(to_work, 0)
    shares = to_work + RETURNING * to_work.T
    return np.round(city.trips * shares / shares.sum())


def main() -> None:
    for name, city in CITIES.items():
        folder = Path(__file__).parent / name
        network = load_scenario(folder).network
        trips = invented_trips(network, city).astype(int)
        rows = [[origin, *row] for origin, row in zip(network.names, trips.tolist(), strict=True)]
        header = ["origin (invented)", *network.names]
        write_atomically(folder / "od.csv", csv_text([header, *rows]))
        print(f"{name}: {trips.sum():,} invented trips an hour")


if __name__ == "__main__":
    main()
