"""How many hours the selected rows of a long table cover, and whether that is clear at all."""

import math
from collections.abc import Callable

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.demand.selection import Selection
from throughrun_moo.inputs.tables.times import ABSENT, date_text, is_whole_hour
from throughrun_moo.inputs.tables.values import value_order

_SHORTEST_BIN_S = 300


class Coverage:
    """Of a selection that has seen the whole table."""

    def __init__(self, kept: Selection) -> None:
        self._kept = kept
        self._query, self._table, self._layout = kept.query, kept.table, kept.layout

    def hours(self) -> float:
        """How long the kept rows last, or those of each value with `across`, if that is clear."""
        self._kept.require_settled_dates()
        if self._kept.window:
            self._require_whole_steps(*self._kept.window)
        self._kept.require_matches()
        if self._kept.empty:
            return 1
        stated, days = self._query.keys.hours, self._days()
        if stated and self._kept.by_date:
            stated /= self._kept.listed
        slots = len(
            {(self._kept.by_date or s[0], self._kept.by_hour or s[1]) for s in self._kept.slots}
        )
        self._require_unambiguous(days, slots, stated or 0)
        if self._kept.by_hour:
            return days
        name, note = self._table.name, self._table.log.note
        if self._kept.window:
            covered = days * (self._kept.window[1] - self._kept.window[0]) / HOUR_S
            self._note_short_data(*self._kept.window)
            past_midnight = (
                self._kept.window[1] > DAY_S >= self._kept.seen[1] and not self._kept.dated_window
            )
            if past_midnight and self._layout.date in self._kept.where:
                note(
                    f"{name}: times past midnight are taken from the date that demand.where gives. "
                    "If the table puts them on the next date, select that for those hours."
                )
            if stated and not math.isclose(stated, covered):
                note(
                    f"{name}: {self._query.label}the rows selected span {covered:g} hour(s), and "
                    f"are divided by demand.hours = {stated:g}. If that is wrong, remove it."
                )
            return stated or covered
        covered = (
            days * self._seconds_asked() / HOUR_S or slots * (self._kept.band or HOUR_S) / HOUR_S
        )
        if covered != 1 and stated is None:
            note(
                f"{name}: {self._query.label}the rows selected cover {covered:g} hours, and are "
                f"read as one hour's. For the hourly average, set demand.hours = {covered:g}."
            )
        return stated or 1

    def _days(self) -> int:
        if self._kept.by_date or self._kept.dated_window:
            return 1
        if self._layout.date is None:  # days of the week, say, stand in for dates
            listed = (
                self._kept.where.get(c, "-")
                for c in self._layout.other_times
                if c != self._kept.across
            )
            return math.prod(map(len, listed))
        asked = [self._kept.dates.read(one) for one in self._kept.where.get(self._layout.date, ())]
        named = {moment.day for moment in asked if moment}  # some may have no trips at this time
        return max(len(named), len({slot[0] for slot in self._kept.slots}))

    def _seconds_asked(self) -> int:
        """How much of a day `where` selects; 0 if it selects no time."""
        if self._layout.time is None:
            return 0
        moments = {
            m: is_whole_hour(one)
            for one in self._kept.where.get(self._layout.time, ())
            if (m := self._kept.dates.read(one)) and m.second != ABSENT
        }
        return sum(
            max(m.length or (HOUR_S if whole else self._kept.step), self._kept.band)
            for m, whole in moments.items()
        )

    def _note_short_data(self, start: int, end: int) -> None:
        first, last = (
            self._kept.seen[0],
            self._kept.seen[1] + self._kept.step * (not self._kept.band),
        )
        uncovered = max(first - start, 0) + max(end - last, 0)
        if end <= DAY_S and uncovered >= (end - start) / 4 and not self._query.generated:
            self._table.log.note(
                f"{self._table.name}: {self._query.label}the rows run only from "
                f"{clock(int(first))} to {clock(int(last))}, and are averaged over {clock(start)} "
                f"to {clock(end)}."
            )

    def _require_unambiguous(self, days: int, slots: int, stated: float) -> None:
        layout = self._layout
        spans: dict[str, list[str]] = {}

        def spread(position: int, show: Callable[..., str] = str) -> list[str]:
            values = sorted({slot[position] for slot in self._kept.slots}, key=value_order)
            return list(map(show, values))

        # Hours that are stated, and that fit all that was found, say to add it all up.
        if not (stated > slots / 2 if layout.time is not None else stated == slots > 1):
            if layout.date is not None and days > 1 and not self._kept.selects(layout.date, "day"):
                spans[layout.header.headings[layout.date]] = spread(0, date_text)
            timed = (
                self._kept.window or self._kept.by_hour or self._kept.selects(layout.time, "second")
            )
            if layout.time is not None and not timed and len(spread(1)) > 1:
                spans.setdefault(layout.header.headings[layout.time], spread(1))
        by_other = self._kept.across in layout.other_times  # the month may change with the year
        if len(self._kept.slots) > len({slot[:2] for slot in self._kept.slots}) and not by_other:
            for n, c in enumerate(self._kept.open_others, start=2):
                if len(spread(n)) > 1:
                    spans[layout.header.headings[c]] = spread(n)
        if spans:
            found = "; ".join(
                f"{name!r} has {listing(values, 24)}" for name, values in spans.items()
            )
            example = ", ".join(f'"{name}" = "{values[0]}"' for name, values in spans.items())
            window = ' or demand.window = ["08:00", "09:00"]' * (layout.time is not None)
            raise InputError(
                f"{self._table.name} covers several dates or hours, and the scenario does not say "
                f"which to use: {found}. Choose with demand.where = {{ {example} }}{window}. To "
                "average several, list them and set demand.hours."
            )

    def _require_whole_steps(self, start: int, end: int) -> None:
        binned = self._layout.amounts and self._kept.step >= _SHORTEST_BIN_S and not self._kept.band
        if self._kept.cuts_band or (binned and (start % self._kept.step or end % self._kept.step)):
            steps = (
                "bands of time"
                if self._kept.cuts_band
                else f"steps of {self._kept.step // 60} minutes"
            )
            raise InputError(
                f"{self._table.name} counts trips in {steps}, and the time from "
                f"{clock(start % DAY_S)} to {clock(end % DAY_S)} cuts through one. Select "
                "whole ones."
            )
