"""Trips between stations, and how far they can be trusted."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from throughrun_moo.domain.checks import MAX_TRIPS, check_number
from throughrun_moo.domain.errors import InputError, Problems, argument, listing, plural
from throughrun_moo.domain.objectives import TOLERANCE
from throughrun_moo.domain.track.network import Network
from throughrun_moo.domain.types import Floats

Basis = Literal["supplied", "estimated", "reconstructed", "invented"]


@dataclass(frozen=True, eq=False)
class Spread:
    """The demands under the values of a column, such as each date's. Plans are for their mean."""

    column: str
    demands: Mapping[str, "Demand"] = field(repr=False)
    """By value, in order."""
    hold: float = 1.0
    """The share of the values on which a plan must keep the load limit."""

    @property
    def values(self) -> list[str]:
        """In order."""
        return list(self.demands)

    @property
    def required(self) -> int:
        """On how many values a plan must keep the load limit."""
        return max(math.ceil(self.hold * len(self.demands) - TOLERANCE), 1)

    @property
    def excused(self) -> int:
        """On how many it need not."""
        return len(self.demands) - self.required


@dataclass(frozen=True, eq=False)
class Demand:
    """The trips of one hour.

    Args:
        trips: q(o, d) in trips per hour, with stations in the order of `Network.names`. A
            DataFrame may instead name them, in any order.
        basis: Whether the numbers were supplied, estimated, reconstructed or invented.
        note: Where they come from. It is shown with every result.
        dropped: Trips per hour in the source that are not here: they ride no line, or are unknown.
        spread: The demands that this one is the mean of, where plans must hold on those.
        span: The start and end, in seconds after midnight, of the time that it is of.
    """

    trips: Floats
    basis: Basis = "supplied"
    note: str = ""
    dropped: float = 0
    spread: Spread | None = None
    span: tuple[int, int] | None = field(default=None, kw_only=True, repr=False)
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

    def changed(self, change: Callable[[Floats], Floats]) -> "Demand":
        """With other trips, which a function makes of these and of each in `spread`."""
        spread = self._spread_with(lambda one: one.changed(change))
        return replace(self, trips=change(self.trips), spread=spread)

    def noted(self, sentence: str) -> "Demand":
        """With one more sentence in its `note`, and in that of each in `spread`."""
        spread = self._spread_with(lambda one: one.noted(sentence))
        return replace(self, note=f"{self.note} {sentence}".strip(), spread=spread)

    def _spread_with(self, change: Callable[["Demand"], "Demand"]) -> Spread | None:
        if self.spread is None:
            return None
        demands = {value: change(one) for value, one in self.spread.demands.items()}
        return replace(self.spread, demands=demands)

    @classmethod
    def mean(cls, demands: Sequence["Demand"], hours: Sequence[float] | None = None) -> "Demand":
        """The average hour. It keeps the caveats of all its parts."""
        doubtful = [demand.basis for demand in demands if demand.basis != "supplied"]
        spans = {demand.span for demand in demands}
        return cls(
            np.average([demand.trips for demand in demands], axis=0, weights=hours),
            doubtful[0] if doubtful else "supplied",
            " ".join(dict.fromkeys(demand.note for demand in demands if demand.note)),
            float(np.average([demand.dropped for demand in demands], weights=hours)),
            span=spans.pop() if len(spans) == 1 else None,
        )

    @property
    def excused(self) -> int:
        """On how many values of `spread` a plan may break the load limit."""
        return self.spread.excused if self.spread else 0

    @property
    def spread_trips(self) -> list[Floats]:
        """The `trips` of each value of `spread`, if there is one."""
        return [one.trips for one in self.spread.demands.values()] if self.spread else []

    @property
    def label(self) -> str:
        """The caveat that goes wherever this demand, or a result on it, is shown."""
        caveat = "" if self.basis == "supplied" else f"Demand is {self.basis}, not observed."
        return f"{caveat} {self.note}".strip()


class OtherDemands(NamedTuple):
    """The demands on which to try a plan."""

    column: str
    """Of the demand table, such as the date."""
    by_value: Mapping[str, Demand]
    own: str
    """What the scenario's own demand is of, such as `Date 2025-08-13`."""


Values = str | Sequence[object] | None
"""Some values of a column, or ranges such as `A..B`: in a list, or with commas between them."""
_LEAST_HOLD = 0.001
_GROWTH_RANGE = (-0.99, 100)


def check_variation(
    across: str | None, values: Values, hold: float | None = None, growth: float | None = None
) -> None:
    """Refuse the arguments of `varied` that no scenario could take."""
    problems = Problems()
    is_given = across is not None or values is not None
    if is_given and not (across and isinstance(across, str)):
        example = argument("across", "Date")
        problems.add(f"{argument('across')} names no column. Give one, as in {example}.")
    if hold is not None:
        check_number(problems, f"{argument('hold')}, as a share,", hold, _LEAST_HOLD, 1)
    if growth is not None:
        check_number(problems, f"{argument('growth')}, as a share,", growth, *_GROWTH_RANGE)
    problems.raise_any()


def are_dates(values: Iterable[str]) -> bool:
    """Whether the values of a column are dates, which the readers give as `2025-08-13`."""
    return all(re.fullmatch(r"\d{4}-\d\d-\d\d", value) for value in values)


def count_words(column: str, values: Sequence[str]) -> str:
    """Such as `4 dates`, or `2 values of Season`."""
    if are_dates(values):
        return plural(len(values), "date")
    return f"{plural(len(values), 'value')} of {column}"
