"""Lists the plans of a few changes that keep the limits, and seeks the nearest where none does."""

from collections.abc import Iterator

import numpy as np

from throughrun_moo.domain.types import Ints
from throughrun_moo.models.network.changes.room import Room
from throughrun_moo.models.network.changes.targets import ChangeSets

_MOST_SINGLES = 2_000_000
_PAIRS_AT_ONCE = 200_000  # of a plan and one more change
_PAIRS_PER_ROW = 200  # so many are ruled out by their fleet in the time that one row is checked
_BEAM = 40


class Listing:
    """Adds one change after another.

    Args:
        room: Has the limits.
        targets: The numbers of those to use, in order.
    """

    def __init__(self, room: Room, targets: Ints) -> None:
        self._room = room
        self._singles = _singles(room, targets)
        self._added = room.added_fleet(self._singles)
        # (single, 2): the most trains and cars that a change to a later target can free.
        from_here = np.minimum.accumulate(self._added[::-1])[::-1]
        later = self._singles.targets.searchsorted(self._singles.targets, side="right")
        self._freed_later = -np.minimum(np.vstack([from_here, [0, 0]])[later], 0)
        self._rows_left = 0.0

    @classmethod
    def of_all(cls, room: Room) -> "Listing | None":
        """That of every target, unless even single changes are too many to list."""
        targets = room.targets
        return cls(room, np.arange(targets.none)) if targets.most_singles <= _MOST_SINGLES else None

    def with_exactly(self, changes: int, most_rows: int) -> Ints | None:
        """The rows of all plans within the limits, unless more than so many need a check."""
        found = [self._room.targets.unchanged(0)]
        self._rows_left = most_rows
        for rows in self._grown(self._room.targets.unchanged(), 0, changes):
            found.append(self._room.keeping(rows))
        return np.vstack(found) if self._rows_left >= 0 else None

    def nearest(self, changes: int) -> Ints:
        """The row that exceeds the limits least, the fleet's last, as a beam search finds it."""
        room = self._room
        beam = room.targets.unchanged()
        for made in range(changes):
            open_rows = beam[room.targets.counts(beam) == made]
            everything = np.ones((len(open_rows), len(self._added)), dtype=bool)
            grown = room.targets.clip(self._with_one_more(open_rows, made, *everything.nonzero()))
            rows = np.unique(np.vstack([beam, grown]), axis=0)
            misfits, trains, cars = np.maximum(room.excess(rows), 0).T
            beam = rows[np.lexsort([room.targets.counts(rows), trains + cars, misfits])[:_BEAM]]
        return np.asarray(beam[0])

    def least_fleet(self, changes: int) -> Ints:
        """Lower bounds on the trains and on the cars of any plan that keeps the rules."""
        room = self._room
        places = room.targets.places[self._singles.targets]
        bounds = room.fleet_today.copy()
        optional = [np.zeros(2, dtype=np.int64)]
        for place in np.unique(places).tolist():
            least = self._added[places == place].min(axis=0)
            if place in room.must_change:
                bounds += least
            else:
                optional.append(np.minimum(least, 0))
        free_changes = max(changes - len(room.must_change), 0)
        return np.asarray(bounds + np.sort(optional, axis=0)[:free_changes].sum(axis=0))

    def _grown(self, rows: Ints, made: int, changes: int) -> Iterator[Ints]:
        """Rows with all their changes, whose fleet fits. Each set comes once, as targets rise."""
        if made == changes:
            yield rows
            return
        needed = self._added - (changes - made - 1) * self._freed_later
        at_once = _PAIRS_AT_ONCE // (len(needed) + 1) + 1
        for start in range(0, len(rows), at_once):
            parents = rows[start : start + at_once]
            free = self._room.caps - self._room.fleet(parents)
            fits = (needed[:, 0] <= free[:, :1]) & (needed[:, 1] <= free[:, 1:])
            if made:
                fits &= self._singles.targets > parents[:, made - 1, None]
            if made == changes - 1 and self._room.needs_novel_route:
                is_novel = self._room.is_novel
                has_one = is_novel[ChangeSets.of(parents).targets].any(axis=1, keepdims=True)
                fits &= has_one | is_novel[self._singles.targets]
            self._rows_left -= fits.sum() + fits.size / _PAIRS_PER_ROW
            if self._rows_left < 0:
                return
            grown = self._with_one_more(parents, made, *fits.nonzero())
            yield from self._grown(grown, made + 1, changes)

    def _with_one_more(self, rows: Ints, made: int, parents: Ints, singles: Ints) -> Ints:
        """For some pairs of a row and a single change, the row with both, unless they clash."""
        rows = rows[parents]
        changes = ChangeSets.of(rows)
        for part, values in zip(changes, self._singles, strict=True):
            part[:, made] = values[singles]
        clashes = self._room.targets.clash(changes.targets[:, :made], changes.targets[:, [made]])
        return np.asarray(rows[~clashes.any(axis=1)])


def _singles(room: Room, numbers: Ints) -> ChangeSets:
    """Every change to some targets, in their order. The arrays have one axis."""
    targets = room.targets
    table = targets.table
    routes = targets.routes[numbers]
    frequencies = np.arange(targets.high.max() + 1)
    is_allowed = table.steps.at_most(routes[:, None], frequencies) == frequencies
    low = np.maximum(targets.low[numbers, None], 1)
    in_range = is_allowed & (low <= frequencies) & (frequencies <= targets.high[numbers, None])
    is_change = in_range[..., None] & targets.allows[numbers, None]
    is_change[:, 0, 0] = targets.can_go[numbers]
    position, frequency, formation = is_change.nonzero()
    target = numbers[position]
    cars = table.formations[formation] * (frequency > 0)
    kept = ~targets.is_as_today(ChangeSets(target, frequency, cars))
    return ChangeSets(target[kept], frequency[kept], cars[kept])
