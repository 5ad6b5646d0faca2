"""The plans that a search may try."""

import math
from functools import cached_property

import numpy as np

from throughrun_moo.domain.arrays import Bools, Ints
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.search import Restriction
from throughrun_moo.model.paper_rule.scoring import FREQUENCIES


class PaperSpace:
    """The ranges of the eight variables, with f1 + f3 and f2 + f3 within the lines' maxima."""

    def __init__(
        self, scenario: Scenario, restriction: Restriction | None = None, *, through: bool = True
    ) -> None:
        """With `through` false, the space of independent operation."""
        self.restriction = restriction = restriction or Restriction()
        network, rules = scenario.pair, scenario.operation.rules
        self.line_max = np.array([rules[0].max_frequency, rules[1].max_frequency])
        self.low = np.array([service.min_frequency for service in rules])
        self.high = np.array([service.max_frequency for service in rules])
        for i, fixed in enumerate(restriction.frequencies):
            if fixed is not None:
                self.low[i], self.high[i] = max(self.low[i], fixed), min(self.high[i], fixed)

        turnbacks = [list(range(len(names))) for names in network.turnbacks]
        if restriction.through:
            ends = network.through_route(*restriction.through)
            turnbacks = [[n.index(end)] for n, end in zip(network.turnbacks, ends, strict=True)]
        formations = _formations(scenario, restriction)
        self._route_stride = len(network.turnbacks[1])
        if not through:
            self.low[2] = self.high[2] = 0
            turnbacks, formations[2], self._route_stride = [[-1], [-1]], [0], 0

        self.high[:2] = np.minimum(self.high[:2], self.line_max - self.low[2])
        self.high[2] = min(self.high[2], *(self.line_max - self.low[:2]))
        self.turnbacks: list[Ints] = [np.array(choices) for choices in turnbacks]
        self.formations: list[Ints] = [np.array(choices) for choices in formations]

    @property
    def choices(self) -> list[Ints]:
        """The values of the last five columns of a row."""
        return self.turnbacks + self.formations

    @cached_property
    def routes(self) -> Ints:
        return (self.turnbacks[0][:, None] * self._route_stride + self.turnbacks[1]).ravel()

    def turnbacks_of(self, route: int) -> tuple[int, int]:
        return divmod(route, self._route_stride) if route >= 0 else (-1, -1)

    @cached_property
    def frequencies(self) -> Ints:
        """(service, triple): every allowed (f1, f2, f3)."""
        ranges = (np.arange(lo, hi + 1) for lo, hi in zip(self.low, self.high, strict=True))
        triples = np.stack(np.meshgrid(*ranges, indexing="ij")).reshape(3, -1)
        return triples.compress((triples[:2] + triples[2] <= self.line_max[:, None]).all(0), axis=1)

    @property
    def formation_count(self) -> int:
        return math.prod(map(len, self.formations))

    @property
    def is_empty(self) -> bool:
        """Whether `size` is 0, which this tells without listing the triples."""
        return bool((self.low > self.high).any())

    @property
    def size(self) -> int:
        return len(self.routes) * int(self.frequencies.shape[1]) * self.formation_count

    def contains(self, rows: Ints) -> Bools:
        frequencies = rows[:, FREQUENCIES]
        inside = np.asarray(((frequencies >= self.low) & (frequencies <= self.high)).all(axis=1))
        inside &= (frequencies[:, :2] + frequencies[:, 2:] <= self.line_max).all(axis=1)
        for column, choices in enumerate(self.choices, start=3):
            inside &= (rows[:, column, None] == choices).any(axis=1)
        return inside

    def clip(self, rows: Ints) -> Ints:
        """The rows with their frequencies moved into range; the through service goes first."""
        rows = rows.copy()
        rows[:, FREQUENCIES] = np.clip(rows[:, FREQUENCIES], self.low, self.high)
        rows[:, :2] = np.minimum(rows[:, :2], self.line_max - rows[:, 2:3])
        return rows

    def draw(self, count: int, random: np.random.Generator) -> Ints:
        """Plans at random, each as likely as any other."""
        triples = self.frequencies[:, random.integers(self.frequencies.shape[1], size=count)]
        return np.column_stack([*triples, *(random.choice(c, count) for c in self.choices)])


def _formations(scenario: Scenario, restriction: Restriction) -> list[list[int]]:
    allowed = [list(rules.formations) for rules in scenario.operation.rules]
    if restriction.formations is None:
        return allowed
    wanted = list(restriction.formations)
    narrowed = [[cars for cars in choices if cars in wanted] for choices in allowed]
    known = sorted({cars for choices in allowed for cars in choices})
    if not all(narrowed) or not set(wanted).issubset(known):
        raise InputError(
            f"{scenario.source}: the formations {wanted} do not narrow the allowed ones. Choose "
            f"from {known}, with at least one of {allowed[2]} for the through trains, or change "
            "operation.formations."
        )
    return narrowed
