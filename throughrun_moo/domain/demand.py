"""Trips between stations, and how far they can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from throughrun_moo.domain.arrays import Floats
from throughrun_moo.domain.bounds import MAX_TRIPS
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.network import Network

Basis = Literal["supplied", "estimated", "reconstructed", "invented"]


@dataclass(frozen=True, eq=False)
class Demand:
    """The trips of one hour.

    Args:
        trips: q(o, d) in trips per hour, with stations in the order of `Network.names`. A
            DataFrame may instead name them, in any order.
        basis: Whether the numbers were supplied, estimated, reconstructed or invented.
        note: Where they come from. It is shown with every result.
        dropped: Trips per hour in the source that are not here: they ride no line, or are unknown.
    """

    trips: Floats
    basis: Basis = "supplied"
    note: str = ""
    dropped: float = 0
    _labels: tuple[list[str], ...] = field(default=(), init=False, repr=False)
    """Of the rows and of the columns, if `trips` came as a DataFrame."""

    def __post_init__(self) -> None:
        labels = tuple([str(label) for label in axis] for axis in getattr(self.trips, "axes", ()))
        object.__setattr__(self, "_labels", labels)
        trips = np.array(self.trips, dtype=float)
        if trips.ndim != 2 or not np.all((trips >= 0) & (trips <= MAX_TRIPS)):
            raise InputError(f"demand must be a matrix of trips from 0 to {MAX_TRIPS:,.0f}.")
        if not labels:  # otherwise the diagonal is known only once they are in order
            np.fill_diagonal(trips, 0)
        trips.flags.writeable = False
        object.__setattr__(self, "trips", trips)

    def in_order_of(self, network: Network) -> "Demand":
        """With the stations of a DataFrame in the network's order. Other labels are not read."""
        if not self._labels:
            return self
        orders = []
        for labels in self._labels:
            stations = [network.station_named(label) for label in labels]
            if not any(stations):
                orders.append(list(range(len(labels))))
            elif missing := [name for name in network.names if name not in stations]:
                raise InputError(
                    f"the demand's labels lack {listing(missing)}. Name each station once in the "
                    "rows, and once in the columns."
                )
            else:
                orders.append([stations.index(name) for name in network.names])
        return replace(self, trips=self.trips[np.ix_(*orders)])

    @classmethod
    def mean(cls, demands: Sequence["Demand"], hours: Sequence[float] | None = None) -> "Demand":
        """The average hour. It keeps the caveats of all its parts."""
        doubtful = [demand.basis for demand in demands if demand.basis != "supplied"]
        return cls(
            np.average([demand.trips for demand in demands], axis=0, weights=hours),
            doubtful[0] if doubtful else "supplied",
            " ".join(dict.fromkeys(demand.note for demand in demands if demand.note)),
            float(np.average([demand.dropped for demand in demands], weights=hours)),
        )

    @property
    def label(self) -> str:
        """The caveat that goes wherever this demand, or a result on it, is shown."""
        caveat = "" if self.basis == "supplied" else f"Demand is {self.basis}, not observed."
        return f"{caveat} {self.note}".strip()
