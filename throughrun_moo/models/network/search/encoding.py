"""The hybrid chromosome, grown to a network."""

import numpy as np

from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.ranges import Ranges
from throughrun_moo.search.space import HybridEncoding


class NetworkEncoding(HybridEncoding):
    """Each service's frequency and each extra one's route in binary. Formations have no genes.

    A route's gene counts the candidates from 1, and 0 means that the service does not run. Few
    random chromosomes would be in range on every gene, so decoding always repairs.
    """

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._routes = np.append(NO_ROUTE, ranges.candidates)
        extras = ranges.services - ranges.lines if len(ranges.candidates) else 0
        self._coded = ranges.lines + extras
        most_trains = int(ranges.high[ranges.candidates].max(initial=0))
        largest = [
            *ranges.high[: ranges.lines].tolist(),
            *[most_trains] * extras,
            *[len(ranges.candidates)] * extras,
        ]
        super().__init__(largest, formations=[])

    def encode(self, rows: Ints) -> Ints:
        routes, frequencies, _ = (part[:, : self._coded] for part in Plans.of(rows))
        numbers = np.searchsorted(self._routes, routes[:, self._ranges.lines :])
        return self._joined(np.hstack([frequencies, numbers]), cars=rows[:, :0])

    def decode(self, chromosomes: Ints, *, repair: bool = False) -> Ints:
        values, _ = self._split(chromosomes)
        rows = np.tile(self._ranges.least(), (len(chromosomes), 1))
        plans = Plans.of(rows)
        numbers = values[:, self._coded :] % len(self._routes)
        plans.routes[:, self._ranges.lines : self._coded] = self._routes[numbers]
        plans.frequencies[:, : self._coded] = values[:, : self._coded]
        return self._ranges.fit(rows)
