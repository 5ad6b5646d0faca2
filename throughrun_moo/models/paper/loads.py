"""One plan's loads, section by section."""

from dataclasses import dataclass

import numpy as np

from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.paper.scoring import CARS, FREQUENCIES, PaperScorer, at_shares, shares


@dataclass(frozen=True)
class LoadProfile:
    """The passengers on each service of one plan, and how full it is."""

    passengers: Floats
    """(service, direction, section), per hour: the p of the paper's equation 1."""
    load_factors: Floats
    """η of its equation 5, in the same shape."""
    served: Bools
    """(service, section)."""


def load_profile(model: PaperScorer, row: Ints, value: int | None = None) -> LoadProfile:
    """The loads of the plan in a row, on the demand that `value` means for `PaperScorer.riders`."""
    riders = model.riders(row, value)
    frequencies = row[FREQUENCIES]
    cars = row[CARS]
    passengers = np.maximum(at_shares(riders.loads[0], *shares(frequencies)), 0)
    places = np.array([model.places(i, frequencies[i], cars[i]) for i in range(3)])
    return LoadProfile(passengers, passengers / places[:, None, None], riders.served[0])


def highest_loads(model: PaperScorer, row: Ints) -> Floats:
    """The highest η of the plan in a row, on each value of `PaperScorer.spread`."""
    values = range(len(model.spread))
    return np.array([load_profile(model, row, value).load_factors.max() for value in values])
