"""Rewrite the Beijing demand files from the paper's printed figures.

Run `python scenarios/reconstruct.py`. No random number is drawn, and the old files play no part.
"""

from pathlib import Path

from throughrun_moo import load_scenario
from throughrun_moo.models.paper.case.fit import fit_demand
from throughrun_moo.models.paper.case.published import OFF_PEAK, PEAK
from throughrun_moo.reports.export.files import csv_text, write_atomically


def main() -> None:
    for name in (PEAK, OFF_PEAK):
        folder = Path(__file__).parent / name
        scenario = load_scenario(folder)
        trips, names = fit_demand(scenario, scenario.references), scenario.network.names
        rows = [[origin, *row] for origin, row in zip(names, trips.tolist(), strict=True)]
        write_atomically(folder / "od.csv", csv_text([["origin (reconstructed)", *names], *rows]))
        print(f"{name}: {trips.sum():,.0f} reconstructed trips an hour")


if __name__ == "__main__":
    main()
