"""Reads whole columns of dates and times."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Ints
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.table import Column
from throughrun_moo.inputs.tables.times import (
    ABSENT,
    Style,
    Time,
    date_order,
    is_ambiguous_date,
    parse_time,
    shared_offsets,
    with_colons,
)

MANY_STAMPS = 1000
"""From this many distinct values on, plain time stamps are parsed all at once."""
_STAMP = (
    r"^(?P<date>[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4})[ T]"
    r"(?P<h>[01]?[0-9]|2[0-3]):(?P<m>[0-5][0-9]):(?P<s>[0-5][0-9])"
)


class Times(NamedTuple):
    """The fields of `Time`, for many cells. A cell that is no time has no day and no second."""

    day: Ints
    second: Ints
    length: Ints

    def take(self, which: Ints) -> "Times":
        return Times(self.day[which], self.second[which], self.length[which])


class TimeReader:
    """Reads one table's times, whose cells together settle what one alone leaves open."""

    def __init__(
        self, order: str | None, every_date: Callable[[], Iterable[Cell]], *, rounds: bool
    ) -> None:
        """
        Args:
            order: Whether the day or the month is first, if the scenario says.
            every_date: Goes through the column of dates, if the order has to be found.
            rounds: Whether fractions of a second are a spreadsheet's drift, to be rounded.
        """
        self._every_date = every_date
        self.style = Style(order, rounds=rounds)
        self.ambiguous_date = ""
        """A date that was read although nothing settles its order."""

    def read(self, value: Cell) -> Time | None:
        if not is_ambiguous_date(value):
            return parse_time(value, self.style)
        if self._order is None:
            self.ambiguous_date = self.ambiguous_date or text(value)
        return parse_time(value, self.style._replace(order=self._order))

    def read_column(self, column: Column, digits: int = 0) -> Times:
        """Each distinct value's time. `digits` is 4 where 08:15 is written 0815, and so on."""
        fields = np.tile(np.array(Time()), (len(column.raw), 1))
        if len(column.raw) >= MANY_STAMPS:
            self._read_stamps(column.raw, fields)
        codes = np.flatnonzero(fields[:, 0] == ABSENT).tolist()
        values = [with_colons(column.value(code), digits) for code in codes]
        if not self.style.offsets:
            self.style = self.style._replace(offsets=shared_offsets(values[:MANY_STAMPS]))
        if codes:
            fields[codes] = [self.read(value) or Time() for value in values]
        return Times(*fields.T)

    @cached_property
    def _order(self) -> str | None:
        if self.style.order:
            return self.style.order
        return next(filter(None, map(date_order, self._every_date())), None)

    def _read_stamps(self, values: Sequence[object], fields: Ints) -> None:
        """Fill in what `read` would give for stamps such as 2025-08-13 08:03:11."""
        import pyarrow as pa
        import pyarrow.compute as pc

        texts = pa.array([value if isinstance(value, str) else "" for value in values], pa.string())
        fraction = r"(?:\.[0-4][0-9]*)?$" if self.style.rounds else r"(?:\.[0-9]+)?$"
        found = pc.extract_regex(texts, _STAMP + fraction)
        codes = np.flatnonzero(found.is_valid().to_numpy(zero_copy_only=False))
        dates, *clock = found.drop_null().flatten()
        hours, minutes, seconds = (part.cast(pa.int64()).to_numpy() for part in clock)
        coded = dates.dictionary_encode()
        days = [(self.read(date) or Time()).day for date in coded.dictionary.to_pylist()]
        fields[codes, 0] = np.array(days, dtype=np.int64)[coded.indices.to_numpy()]
        fields[codes, 1] = hours * HOUR_S + minutes * 60 + seconds
