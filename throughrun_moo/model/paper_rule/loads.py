"""One plan's loads, section by section."""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.arrays import Bools, Floats, Ints
from throughrun_moo.model.paper_rule.scoring import CARS, FREQUENCIES, Model, at_shares, shares


@dataclass(frozen=True)
class LoadProfile:
    passengers: Floats
    """(service, direction, section), per hour."""
    load_factors: Floats
    """η, in the same shape."""
    served: Bools
    """(service, section)."""


def load_profile(model: Model, row: Ints) -> LoadProfile:
    riders = model.assignment.riders(row[3], [row[4]])
    frequencies, cars = row[FREQUENCIES], row[CARS]
    passengers = np.maximum(at_shares(riders.loads[0], *shares(frequencies)), 0)
    places = np.array([model.places(i, frequencies[i], cars[i]) for i in range(3)])
    return LoadProfile(passengers, passengers / places[:, None, None], riders.served[0])
