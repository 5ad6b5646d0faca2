"""A network plan as named variables, for pymoo's own mixed-variable algorithms."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from throughrun_moo.domain.names import unused_name
from throughrun_moo.domain.track.routes import NO_ROUTE
from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.route_table import Plans
from throughrun_moo.models.network.search.ranges import Ranges
from throughrun_moo.models.solver import Variables


class NamedVariables:
    """They are named as the columns of a DataFrame of plans.

    Each line has `frequency_NAME` and `cars_NAME`. Each extra service has `extra_N`, which is a
    candidate's name or "none", and `extra_N_frequency` and `extra_N_cars`.
    """

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        routes = ranges.table.routes
        names = {routes[route].name: route for route in ranges.candidates.tolist()}
        self._routes = {unused_name("none", names): NO_ROUTE, **names}
        self._lines = [route.name for route in routes[: ranges.lines]]
        count = ranges.services - ranges.lines if names else 0
        self._extras = [f"extra_{number}" for number in range(1, count + 1)]

    def choices(self) -> Variables:
        """The values that each may take."""
        ranges = self._ranges
        found: Variables = {}
        for line, name in enumerate(self._lines):
            found[f"frequency_{name}"] = range(ranges.low[line], ranges.high[line] + 1)
            found[f"cars_{name}"] = ranges.formations_of(line).tolist()
        for extra in self._extras:
            least = ranges.low[ranges.candidates].min()
            most = ranges.high[ranges.candidates].max()
            found[extra] = list(self._routes)
            found[f"{extra}_frequency"] = range(least, most + 1)
            found[f"{extra}_cars"] = ranges.extra_formations().tolist()
        return found

    def row(self, values: Mapping[str, Any]) -> Ints:
        """An extra service takes the nearest values that its route allows. A repeat is dropped."""
        rows = self._ranges.least()[None]
        routes, frequencies, cars = (part[0] for part in Plans.of(rows))
        for line, name in enumerate(self._lines):
            frequencies[line] = values[f"frequency_{name}"]
            cars[line] = values[f"cars_{name}"]
        for place, extra in enumerate(self._extras, start=len(self._lines)):
            routes[place] = self._routes[str(values[extra])]
            frequencies[place] = values[f"{extra}_frequency"]
            cars[place] = values[f"{extra}_cars"]
        return np.asarray(self._ranges.clip(rows)[0])
