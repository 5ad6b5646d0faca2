"""The plans that a search may try, and the paper's chromosome for them (its figure 3)."""

import math
from functools import cached_property

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.domain.track.line_pair import LinePair
from throughrun_moo.domain.types import Bools, Floats, Ints
from throughrun_moo.models.paper.scoring import CARS, FREQUENCIES, TURNBACKS
from throughrun_moo.models.paper.search import moves
from throughrun_moo.search.settings import Restriction
from throughrun_moo.search.space import HybridEncoding

NOT_A_TURNBACK = -2
_KEY_PLACES = 1 << np.array([50, 42, 34, 26, 18, 12, 6, 0])
_FAMILY_PLACES = 256 ** np.arange(5)


class PaperEncoding(HybridEncoding):
    """f1, f2, f3, N0 and N1 in binary; m1, m2 and m3 as numbers of cars.

    As in the paper, N0 and N1 are station numbers, counted from 1 along line A and then line B.
    """

    def __init__(self, network: LinePair, space: "PaperSpace") -> None:
        self._space = space
        self._numbers = [
            np.array([network.numbers[name] + 1 for name in names]) for names in network.turnbacks
        ]
        last_stations = [int(numbers.max()) for numbers in self._numbers]
        super().__init__([*space.high.tolist(), *last_stations], space.formations)
        self._exact: list[Ints] = []
        """For N0 and for N1, the turn-back that each value of the gene stands for."""
        self._nearest: list[Ints] = []
        """The same, after repair."""
        genes = zip(self._numbers, space.turnbacks, self.widths[TURNBACKS], strict=True)
        for numbers, allowed, width in genes:
            distance = np.abs(np.arange(2**width)[:, None] - numbers[allowed])
            nearest = allowed[distance.argmin(axis=1)]
            self._nearest.append(nearest)
            self._exact.append(np.where(distance.min(axis=1) == 0, nearest, NOT_A_TURNBACK))

    def encode(self, rows: Ints) -> Ints:
        """The chromosome of each row."""
        ends = zip(self._numbers, rows[:, TURNBACKS].T, strict=True)
        stations = [numbers[turnbacks] for numbers, turnbacks in ends]
        return self._joined(np.column_stack([rows[:, FREQUENCIES], *stations]), rows[:, CARS])

    def decode(self, chromosomes: Ints, *, repair: bool = False) -> Ints:
        """The row of each chromosome.

        Args:
            chromosomes: (plan, position).
            repair: Whether to move each gene to the nearest allowed value. Otherwise a station
                that breaks equation 17 or 18 becomes `NOT_A_TURNBACK`.
        """
        rows = np.hstack(self._split(chromosomes))
        tables = self._nearest if repair else self._exact
        for column, turnbacks in enumerate(tables, start=TURNBACKS.start):
            rows[:, column] = turnbacks[rows[:, column]]
        return self._space.clip(rows) if repair else rows


class PaperSpace:
    """A `PlanSpace`: the eight variables, with f1 + f3 and f2 + f3 within the lines' maxima.

    So it holds the plans that keep the paper's equations 14 to 18 and 20, and leaves the load
    limit (equation 19) to the evaluator.

    Args:
        scenario: Has the ranges.
        restriction: Narrows them.
        through: If false, this is the space of independent operation.
    """

    moves_per_plan = 30

    def __init__(
        self, scenario: Scenario, restriction: Restriction | None = None, *, through: bool = True
    ) -> None:
        restriction = restriction or Restriction()
        network = scenario.pair
        self.restriction = restriction
        self._network = network
        rules = scenario.operation.rules
        self.line_max = np.array([rules[0].max_frequency, rules[1].max_frequency])
        """The most that f1 + f3 and f2 + f3 may be."""
        self.low = np.array([service.min_frequency for service in rules])
        """The least f1, f2 and f3."""
        self.high = np.array([service.max_frequency for service in rules])
        """The most."""
        for i, fixed in enumerate(restriction.frequencies):
            if fixed is not None:
                self.low[i] = max(self.low[i], fixed)
                self.high[i] = min(self.high[i], fixed)

        turnbacks = [list(range(len(names))) for names in network.turnbacks]
        if restriction.through:
            ends = network.through_route(*restriction.through)
            turnbacks = [[n.index(end)] for n, end in zip(network.turnbacks, ends, strict=True)]
        formations = _formations(scenario, restriction)
        self._route_stride = len(network.turnbacks[1])
        if not through:
            self.low[2] = self.high[2] = 0
            turnbacks = [[-1], [-1]]
            formations[2] = [0]
            self._route_stride = 0

        self.high[:2] = np.minimum(self.high[:2], self.line_max - self.low[2])
        self.high[2] = min(self.high[2], *(self.line_max - self.low[:2]))
        self.turnbacks: list[Ints] = [np.array(choices) for choices in turnbacks]
        """The values of n0, and those of n1."""
        self.formations: list[Ints] = [np.array(choices) for choices in formations]
        """The values of m1, m2 and m3, each from the shortest."""

    @property
    def choices(self) -> list[Ints]:
        """The values of the last five columns of a row."""
        return self.turnbacks + self.formations

    @cached_property
    def routes(self) -> Ints:
        """The numbers of the through routes, as in `RouteTables`."""
        n0, n1 = self.turnbacks
        return (n0[:, None] * self._route_stride + n1).ravel()

    def turnbacks_of(self, route: int) -> tuple[int, int]:
        """n0 and n1 of a route."""
        return divmod(route, self._route_stride) if route >= 0 else (-1, -1)

    @cached_property
    def frequencies(self) -> Ints:
        """(service, triple): every allowed (f1, f2, f3)."""
        ranges = (np.arange(lo, hi + 1) for lo, hi in zip(self.low, self.high, strict=True))
        triples = np.stack(np.meshgrid(*ranges, indexing="ij")).reshape(3, -1)
        on_each_line = triples[:2] + triples[2]
        fits = (on_each_line <= self.line_max[:, None]).all(axis=0)
        return triples.compress(fits, axis=1)

    @property
    def formation_count(self) -> int:
        """How many triples (m1, m2, m3) there are."""
        return math.prod(map(len, self.formations))

    @property
    def is_empty(self) -> bool:
        """Whether `size` is 0, which this tells without listing the triples."""
        return bool((self.low > self.high).any())

    @property
    def size(self) -> int:
        """How many plans it holds."""
        return len(self.routes) * int(self.frequencies.shape[1]) * self.formation_count

    @cached_property
    def encoding(self) -> PaperEncoding:
        """Its genes."""
        return PaperEncoding(self._network, self)

    def keys(self, rows: Ints) -> list[int]:
        """Each row packed into one number, with enough bits for each column's largest value."""
        return list((rows @ _KEY_PLACES).tolist())

    def families(self, rows: Ints) -> Ints:
        """Each row's turn-backs and formations, packed into one number."""
        return np.asarray(rows[:, TURNBACKS.start :] @ _FAMILY_PLACES)

    def contains(self, rows: Ints) -> Bools:
        """Which rows are plans of this space."""
        frequencies = rows[:, FREQUENCIES]
        inside = np.asarray(((frequencies >= self.low) & (frequencies <= self.high)).all(axis=1))
        on_each_line = frequencies[:, :2] + frequencies[:, 2:]
        inside &= (on_each_line <= self.line_max).all(axis=1)
        is_chosen = rows[:, TURNBACKS.start :] == self._choice_table[:, None]
        inside &= is_chosen.any(axis=0).all(axis=1)
        return inside

    @cached_property
    def _choice_table(self) -> Ints:
        """(choice, column): `choices`, where the shorter ones repeat to fill their columns."""
        most = max(map(len, self.choices))
        return np.column_stack([np.resize(values, most) for values in self.choices])

    def clip(self, rows: Ints) -> Ints:
        """The rows with their frequencies moved into range; the through service goes first."""
        rows = rows.copy()
        rows[:, FREQUENCIES] = np.clip(rows[:, FREQUENCIES], self.low, self.high)
        rows[:, :2] = np.minimum(rows[:, :2], self.line_max - rows[:, 2:3])
        return rows

    def draw(self, count: int, random: np.random.Generator) -> Ints:
        """Plans at random, each as likely as any other."""
        triples = self.frequencies[:, random.integers(self.frequencies.shape[1], size=count)]
        others = [random.choice(values, count) for values in self.choices]
        return np.column_stack([*triples, *others])

    def steps(self, rows: Ints, *, wide: bool) -> Ints:
        """A train an hour more, fewer or traded; or if `wide`, on any services at once."""
        return moves.frequency_steps(self, rows, moves.ALL_STEPS if wide else moves.NARROW_STEPS)

    def jumps(self, rows: Ints, random: np.random.Generator) -> Ints:
        """Other formations, another turn-back at one end, or a trade of several trains."""
        found = [
            moves.formation_changes(self, rows),
            moves.extreme_formations(self, rows),
            moves.turnback_changes(self, rows, random),
            moves.long_trades(self, rows, random),
        ]
        return np.concatenate(found)

    def repaired(self, rows: Ints, excess: Floats, *, lengthen: bool) -> Ints:
        """As `PlanSpace.repaired`."""
        return moves.repaired(self, rows, excess, lengthen)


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
