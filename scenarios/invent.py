"""Rewrite the invented demand of demo-network, by a gravity rule from homes to jobs.

Run `python scenarios/invent.py`. No random number is drawn, and the old trips play no part.
"""

from pathlib import Path

import numpy as np

from throughrun_moo import load_scenario
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats
from throughrun_moo.reports.export.files import csv_text, write_atomically

TRIPS = 60_000
DECAY_KM = 12
RETURNING = 0.3
"""Trips from jobs to homes, for each one the other way."""

# Relative sizes. A station that is not named has 1.
HOMES = {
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
}
JOBS = {"Market": 4, "Central": 5, "Museum": 8, "Eastgate": 8, "Stadium": 6, "Hospital": 3}


def invented_trips(network: Network) -> Floats:
    """Whole trips an hour between the network's stations."""
    homes = [HOMES.get(name, 1) for name in network.names]
    jobs = [JOBS.get(name, 1) for name in network.names]
    to_work = np.outer(homes, jobs) * np.exp(-network.distances_km / DECAY_KM)
    np.fill_diagonal(to_work, 0)
    shares = to_work + RETURNING * to_work.T
    return np.round(TRIPS * shares / shares.sum())


def main() -> None:
    folder = Path(__file__).parent / "demo-network"
    network = load_scenario(folder).network
    trips = invented_trips(network).astype(int)
    rows = [[origin, *row] for origin, row in zip(network.names, trips.tolist(), strict=True)]
    write_atomically(folder / "od.csv", csv_text([["origin (invented)", *network.names], *rows]))
    print(f"demo-network: {trips.sum():,} invented trips an hour")


if __name__ == "__main__":
    main()
