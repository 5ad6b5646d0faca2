"""Entry and exit counts, from one table or two, balanced into an estimated matrix."""

import numpy as np

from throughrun_moo.domain.errors import InputError, listing, located
from throughrun_moo.domain.track.network import part_of_stations
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.demand.long.tally import Totals
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.trips import Trips
from throughrun_moo.inputs.tables.table import InputTable
from throughrun_moo.inputs.tables.times import date_text

_MOST_ROUNDS = 5000
_CLOSE_ENOUGH = 1e-10
_ACCEPTABLE = 1e-3


def join_sides(entries: Totals, exits: Totals, exit_table: InputTable) -> Totals:
    """One query's counts from two tables."""
    if entries.days and exits.days and entries.days != exits.days:
        dates = [listing(map(date_text, sorted(one.days))) for one in (exits, entries)]
        exit_table.log.warn(
            f"{exit_table.name}: the exits are of {dates[0]}, and the entries of {dates[1]}. "
            "Give both for the same dates."
        )
    by_value = {
        value: np.vstack([counts, exits.by_value.get(value, np.zeros_like(counts))])
        for value, counts in entries.by_value.items()
    }
    return Totals(by_value, exits.unknown | entries.unknown, entries.hours, entries.span)


def estimate_trips(totals: Totals, places: StationIndex, decay_km: float) -> dict[str, Trips]:
    """A balanced matrix for each of a query's values."""
    found = {}
    for value, counts in totals.by_value.items():
        with located(f"for {value}, " if value else ""):
            trips = _balance(counts, places, decay_km)
        trips.unknown = list(totals.unknown)
        trips.hours = totals.hours
        trips.span = totals.span
        unknown_shares = counts[:, -1] / np.maximum(counts.sum(axis=1), 1e-300)
        trips.dropped_share = float(unknown_shares.max())
        found[value] = trips
    return found


def _balance(counts: Floats, places: StationIndex, decay_km: float) -> Trips:
    """A doubly constrained gravity model: q(o, d) = x(o) y(d) exp(-distance / `decay_km`).

    Parts of the network that no track joins are balanced each on its own.

    Args:
        counts: Entries and exits by place, and last those of unknown stations.
        places: A station elsewhere is taken to stand at its gateway.
        decay_km: Over this distance along the shortest track, trips fall by a factor of e.
    """
    network = places.network
    gateways = np.array(places.gateways)
    part_of = part_of_stations(network)[gateways]
    parts = np.unique(part_of)
    size = len(network.names)
    folded = np.zeros((size, size))
    is_scaled = False
    for part in parts:
        members = np.flatnonzero(part_of == part)
        entries, exits = counts[:, members]
        if not entries.any():
            continue
        pairs = np.ix_(gateways[members], gateways[members])
        names = [places.names[place] for place in members]
        place = f"on the track that reaches {names[0]!r}, " if len(parts) > 1 else ""
        with located(place):
            trips = _fitted(entries, exits, names, network.distances_km[pairs], decay_km)
        np.add.at(folded, pairs, trips)
        is_scaled |= bool(abs(exits.sum() / entries.sum() - 1) > _ACCEPTABLE)
    estimate = (
        f"It is balanced from entry and exit counts, with trips falling off over {decay_km:g} km "
        "(demand.decay_km)."
    )
    if is_scaled:
        estimate += " Exits are scaled to the total of the entries."
    return Trips(folded, counts[0, -1], estimate=estimate)


def _fitted(
    entries: Floats, exits: Floats, names: list[str], distances_km: Floats, decay_km: float
) -> Floats:
    """The trips between places that track joins, by iterative proportional fitting."""
    if not exits.any():
        raise InputError(f"there are {entries.sum():,.0f} entries and no exits. Give both.")
    exits = exits * entries.sum() / exits.sum()
    busiest = int((entries + exits).argmax())
    if entries[busiest] + exits[busiest] > entries.sum() * (1 + _CLOSE_ENOUGH):
        raise InputError(
            f"{names[busiest]!r} has {entries[busiest]:,.0f} entries, and all the other "
            f"stations together have {exits.sum() - exits[busiest]:,.0f} exits once the totals "
            "are made equal. No matrix fits that. Check the counts."
        )
    # The floor keeps far stations reachable, however short the decay.
    pull = np.exp(-np.minimum(distances_km / decay_km, 50))
    np.fill_diagonal(pull, 0)
    y = exits
    for _ in range(_MOST_ROUNDS):
        x = entries / np.maximum(pull @ y, 1e-300)
        y = exits / np.maximum(x @ pull, 1e-300)
        error = np.abs(x * (pull @ y) - entries).sum() / entries.sum()
        if error < _CLOSE_ENOUGH:
            break
    if not error < _ACCEPTABLE:
        raise InputError(
            f"the counts cannot be balanced with demand.decay_km = {decay_km:g}. Raise it, or "
            "check the counts."
        )
    trips: Floats = x[:, None] * pull * y
    return trips
