"""One figure of every service of a day in a single cell, such as `10/18/-`."""

from collections.abc import Mapping, Sequence
from string import ascii_letters

from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.routes import Route
from throughrun_moo.reports.words import wording

_MOST_NARROW = 3


class ServiceColumns:
    """The lines have letters, and the extra services numbers. Each keeps its place all day.

    Args:
        scenario: Has the lines.
        routes: Of the services that run in any period.
    """

    def __init__(self, scenario: Scenario, routes: Sequence[Route]) -> None:
        self._network = scenario.network
        self._lines = [line.name for line in scenario.network.lines]
        self._extras = [route for route in routes if route.kind != "own"]
        self._is_plain = scenario.extra_allowed.most == 1 and wording.only_through(scenario)
        """One through service needs no number, and has its place even where it never runs."""

    @property
    def heading(self) -> str:
        """Such as `A/B/thr.`."""
        numbers = ["thr."] if self._is_plain else map(str, range(1, len(self._extras) + 1))
        return "/".join([*ascii_letters.swapcase()[: len(self._lines)], *numbers])

    @property
    def key(self) -> str:
        """What the letters and numbers stand for."""
        lettered = zip(ascii_letters.swapcase(), self._lines, strict=False)
        lines = wording.joined([f"line {letter} is {name}" for letter, name in lettered], ", and ")
        numbered = enumerate(() if self._is_plain else self._extras, start=1)
        extras = [
            f" Extra {n} runs {wording.route_words(self._network, one)}." for n, one in numbered
        ]
        return f"L{lines[1:]}.{''.join(extras)}"

    @property
    def is_wide(self) -> bool:
        """Whether its cells are too long for a table that shares its row, or has many of them."""
        return len(self._lines) + len(self._extras) > _MOST_NARROW

    def label(self, route: Route) -> str:
        """A service's name, or its number in `key`."""
        if route.kind == "own" or self._is_plain:
            return self._network.label(route.name)
        return f"Extra {self._extras.index(route) + 1}"

    def cell(self, values: Mapping[str, int], *, own_only: bool = False) -> str:
        """Some figures, by the names of their services."""
        extras = [values.get(route.name, 0) for route in self._extras] or [0] * self._is_plain
        own = [values.get(name, 0) for name in self._lines]
        return wording.slashed(own if own_only else own + extras)
