"""Entry and exit counts, balanced into an estimated matrix."""

import numpy as np

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.trips import Trips

_MOST_ROUNDS = 5000
_CLOSE_ENOUGH, _ACCEPTABLE = 1e-10, 1e-3


def balance(counts: Floats, places: StationIndex, decay_km: float) -> Trips:
    """A doubly constrained gravity model: q(o, d) = x(o) y(d) exp(-distance / `decay_km`).

    `counts` holds entries and exits by place, and last those of unknown stations. A station
    elsewhere in the network is taken to stand at its gateway.
    """
    (entries, exits), gateways = counts[:, :-1], places.gateways
    size = len(places.network.names)
    estimate = (
        f"It is balanced from entry and exit counts, with trips falling off over {decay_km:g} km "
        "(demand.decay_km)."
    )
    folded = np.zeros((size, size))
    if not entries.any():
        return Trips(folded, counts[0, -1], estimate=estimate)
    if not exits.any():
        raise InputError(f"there are {entries.sum():,.0f} entries and no exits. Give both.")
    if abs(exits.sum() / entries.sum() - 1) > _ACCEPTABLE:
        estimate += " Exits are scaled to the total of the entries."
    exits = exits * entries.sum() / exits.sum()

    # The floor keeps far stations reachable, however short the decay.
    pull = np.exp(-np.minimum(places.network.distances_km / decay_km, 50))[
        np.ix_(gateways, gateways)
    ]
    np.fill_diagonal(pull, 0)
    busiest = int((entries + exits).argmax())
    if entries[busiest] + exits[busiest] > entries.sum() * (1 + _CLOSE_ENOUGH):
        raise InputError(
            f"{places.names[busiest]!r} has {entries[busiest]:,.0f} entries, and all the other "
            f"stations together have {exits.sum() - exits[busiest]:,.0f} exits once the totals "
            "are made equal. No matrix fits that. Check the counts."
        )
    y = exits
    for _ in range(_MOST_ROUNDS):
        x = entries / np.maximum(pull @ y, 1e-300)
        y = exits / np.maximum(x @ pull, 1e-300)
        if (error := np.abs(x * (pull @ y) - entries).sum() / entries.sum()) < _CLOSE_ENOUGH:
            break
    if not error < _ACCEPTABLE:
        raise InputError(
            f"the counts cannot be balanced with demand.decay_km = {decay_km:g}. Raise it, or "
            "check the counts."
        )
    np.add.at(folded, np.ix_(gateways, gateways), x[:, None] * pull * y)
    return Trips(folded, counts[0, -1], estimate=estimate)
