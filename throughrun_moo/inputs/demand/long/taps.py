"""Pairs raw taps into journeys, by card and in order of time.

A tap takes 22 bytes here. The cards are dealt into piles, and one pile is sorted at a time.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from throughrun_moo.domain.clock import DAY_S, HOUR_S
from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.types import Bools, Ints
from throughrun_moo.inputs.demand.cautions import SERIOUS_SHARE
from throughrun_moo.inputs.demand.columns.layout import ColumnLayout
from throughrun_moo.inputs.demand.long.rows import ENTRY, Rows
from throughrun_moo.inputs.tables.cells import Cell
from throughrun_moo.inputs.tables.table import (
    Batch,
    Column,
    InputTable,
    combined_hashes,
    row_hashes,
)

LONGEST_JOURNEY_S = 6 * HOUR_S
"""A later exit belongs to another journey, whose entry is missing."""
_MOST_STATIONS = 30_000
_UNPAIRED = 0
_PILES = 16
_TAP = np.dtype([("card", "i8"), ("second", "i8"), ("row", "u4"), ("station", "i2")])
"""An exit's station is its code's negative."""

Taps = NDArray[Any]


class TapPairing:
    """For each entry tap of a table, the station of its exit."""

    def __init__(
        self, table: InputTable, layout: ColumnLayout, batches: Iterable[Rows], days: Sequence[int]
    ) -> None:
        """
        Args:
            table: A table of taps.
            layout: Its layout.
            batches: All its rows.
            days: Columns that tell days apart, where there is no date.
        """
        self._table = table
        self._layout = layout
        self._stations: dict[Cell | None, int] = {None: _UNPAIRED}
        self._cardless = 0
        self._entries = 0
        self._pairs = 0
        self._size = 0
        piles = [bytearray() for _ in range(_PILES)]
        last_row = 0
        for rows in batches:
            taps = self._taps(rows, days)
            for n, pile in enumerate(piles):
                pile += taps[taps["card"] % _PILES == n].tobytes()
            last_row = int(rows.batch.numbers[-1])
        self._exits = np.zeros(last_row + 1, dtype=np.int16)
        """By row number."""
        while piles:
            self._pair(np.frombuffer(piles.pop(), dtype=_TAP))

    def exits(self, batch: Batch) -> tuple[Column, Bools]:
        """Each row's exit station, and whether it has one."""
        codes = self._exits[batch.numbers].astype(np.int64)
        return Column(list(self._stations), codes), codes != _UNPAIRED

    def require_pairs(self) -> None:
        if self._size and not self._pairs:
            raise InputError(
                f"{self._table.name}: none of its {self._size:,} taps has a partner. An entry "
                "needs a later exit with the same card, within six hours. Check the columns of the "
                "card and the time, and give dates if journeys pass midnight."
            )

    def report(self) -> None:
        """Say how many taps had no partner."""
        taps = self._size + self._cardless
        lone = taps - 2 * self._pairs
        entries = self._entries - self._pairs
        words = (
            f"{self._table.name}: {taps:,} taps make {self._pairs:,} journeys. {lone:,} tap(s) "
            "had no partner"
        )
        if lone:
            kinds = {
                "entries": entries,
                "exits": lone - entries - self._cardless,
                "without a card": self._cardless,
            }
            counted = ", ".join(f"{kind}: {size:,}" for kind, size in kinds.items() if size)
            words += f" ({counted}), and are left out"
        if lone > SERIOUS_SHARE * taps:
            self._table.log.warn(
                f"{words}. That is {lone / taps:.0%} of them, so the demand may be too low. Give "
                "the taps of the whole day, at every station of the network."
            )
        else:
            self._table.log.note(f"{words}.")

    def _taps(self, rows: Rows, days: Sequence[int]) -> Taps:
        assert self._layout.card is not None
        assert rows.sides is not None
        columns = rows.batch.columns
        cards = columns[self._layout.card]
        blank = np.array([card is None or card == "" for card in cards.raw])[cards.codes]
        self._cardless += int((rows.sound & blank).sum())
        kept = np.flatnonzero(rows.sound & ~blank)
        stations = self._station_codes(columns[self._layout.stations["station"]])
        taps = np.empty(len(kept), dtype=_TAP)
        taps["card"] = combined_hashes(
            [row_hashes(columns[c])[kept] for c in (self._layout.card, *days)]
        )
        taps["second"] = rows.times.day[kept] * DAY_S + rows.times.second[kept]
        taps["row"] = rows.batch.numbers[kept]
        taps["station"] = np.where(rows.sides == ENTRY, stations, -stations)[kept]
        return taps

    def _station_codes(self, column: Column) -> Ints:
        known = self._stations
        codes = [known.setdefault(name, len(known)) for name in column.values]
        if len(known) > _MOST_STATIONS:
            heading = self._layout.heading(self._layout.stations["station"])
            raise InputError(
                f"{self._table.name}: the column {heading!r} names more than {_MOST_STATIONS:,} "
                f"stations. Name the right column with {self._table.key}.columns.station."
            )
        return np.array(codes, dtype=np.int64)[column.codes]

    def _pair(self, pile: Taps) -> None:
        # In one second, an exit comes before the entry that starts the next journey.
        taps = pile[np.lexsort((pile["station"] > 0, pile["second"], pile["card"]))]
        is_entry = taps["station"] > 0
        same_card = taps["card"][1:] == taps["card"][:-1]
        waits = np.diff(taps["second"])
        in_then_out = same_card & is_entry[:-1] & ~is_entry[1:]
        entries = np.flatnonzero(in_then_out & (waits <= LONGEST_JOURNEY_S))
        free = np.ones(len(taps), dtype=bool)
        free[entries] = False
        free[entries + 1] = False
        # An entry and its own exit can share a time, if times are coarse.
        out_then_in = same_card & ~is_entry[:-1] & is_entry[1:]
        ties = np.flatnonzero(out_then_in & (waits == 0) & free[:-1] & free[1:])
        self._exits[taps["row"][entries]] = -taps["station"][entries + 1]
        self._exits[taps["row"][ties + 1]] = -taps["station"][ties]
        self._size += len(taps)
        self._entries += int(is_entry.sum())
        self._pairs += len(entries) + len(ties)
