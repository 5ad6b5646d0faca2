"""A column that says whether each row is a way in or a way out."""

from collections import Counter

import numpy as np

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.inputs.demand.keys import TapValues
from throughrun_moo.inputs.demand.vocabulary import side_of
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.table import Column, Table
from throughrun_moo.inputs.tables.values import value_key

ENTRY, EXIT, NEITHER = 0, 1, -1
_MOST_VALUES_KEPT = 100


class Sides:
    """Reads that column, and remembers what it held."""

    def __init__(self, stated: TapValues | None) -> None:
        self._stated = None
        if stated:
            self._stated = {value_key(value): ENTRY for value in stated.entry}
            self._stated |= {value_key(value): EXIT for value in stated.exit}
        self._rows: Counter[str] = Counter()
        """How many rows have each value, in the order in which they come."""

    def of_rows(self, column: Column, sound: Bools) -> Ints:
        """Each row's side."""
        codes, firsts, sizes = np.unique(column.codes[sound], return_index=True, return_counts=True)
        for n in np.argsort(firsts)[:_MOST_VALUES_KEPT]:
            self._rows[text(column.value(codes[n]))] += int(sizes[n])
        return np.array([self._side(value) for value in column.values])[column.codes]

    def require_both(self, table: Table, heading: str) -> None:
        """Refuse a column without both sides, and note the rows that are neither."""
        sides = {value: self._side(value) for value in self._rows}
        if self._rows and not {ENTRY, EXIT} <= set(sides.values()):
            common = [value for value, _ in self._rows.most_common(2)]
            guess = dict(zip(("entry", "exit"), (v for v in sides if v in common), strict=False))
            remedy = "Give both, with a station in every row, here or in demand.exits."
            if len(guess) == 2:
                remedy = f"Say which is which, as in {setting('demand.tap_values', guess)}."
            raise InputError(
                f"{table.name}: the column {heading!r} has {listing(sides)}, which do not read as "
                f"both entries and exits. {remedy}"
            )
        if others := [value for value, side in sides.items() if side == NEITHER]:
            rows = sum(self._rows[value] for value in others)
            table.log.note(
                f"{table.name}: {rows:,} row(s) are neither an entry nor an exit, and are left "
                f"out. In {heading!r} they have {listing(others)}."
            )

    def _side(self, value: Cell) -> int:
        side = side_of(value) if self._stated is None else self._stated.get(value_key(value))
        return NEITHER if side is None else side
