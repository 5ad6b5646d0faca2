"""How many hours the selected rows of a long table cover."""

import math
from collections import defaultdict
from itertools import pairwise

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.inputs.demand.long.selection import Interval, Selection
from throughrun_moo.inputs.demand.vocabulary import are_days, is_time_like
from throughrun_moo.inputs.tables.keys import setting
from throughrun_moo.inputs.tables.times import ABSENT, Time, is_whole_hour


class Coverage:
    """Of a selection that has seen the whole table, and kept some of it."""

    def __init__(self, kept: Selection) -> None:
        self._kept = kept
        self._opening = f"{kept.table.name}: {kept.query.label}"
        self._note = kept.table.log.note
        self._band = max(interval.length for interval in kept.intervals)
        self.stated = kept.query.keys.hours
        """`demand.hours`, for each value that the query goes across."""
        if self.stated and kept.by_date:
            self.stated /= kept.listed
        self.days = self._count_days()
        self.distinct_hours = len({self._hour_of(interval) for interval in kept.intervals})
        """How many different hours of different dates the rows start in."""

    @property
    def covered(self) -> float:
        """How many hours the rows span. A table without times counts as one."""
        kept = self._kept
        if kept.window:
            return self.days * (kept.window[1] - kept.window[0]) / HOUR_S
        if asked := self._seconds_asked():
            return self.days * asked / HOUR_S
        if self._band:
            bands = {(self._day_of(one), one.start, one.length) for one in kept.intervals}
            return sum(length for _, _, length in bands) / HOUR_S
        return self.distinct_hours

    @property
    def span(self) -> tuple[int, int] | None:
        """The time of day that the rows were chosen by, if they were."""
        kept = self._kept
        asked = self._lengths_asked()
        if kept.by_hour or not (kept.window or asked):
            return None
        if kept.window:
            start, end = kept.window
        else:
            start = min(time.second for time in asked)
            end = max(time.second + length for time, length in asked.items())
        return (start % DAY_S, start % DAY_S + end - start) if end - start < DAY_S else None

    def hours(self) -> float:
        """What the trips are divided by. Where that differs from `covered`, a note says so."""
        kept = self._kept
        self._warn_of_long_steps()
        if kept.by_hour:
            return self.days
        if not kept.window:
            self._note_unknown_length()
            if self.covered != 1 and self.stated is None:
                example = setting("demand.hours", round(self.covered, 6)).removesuffix(".0")
                self._note(
                    f"{self._opening}the rows selected cover {self.covered:g} hours, and are read "
                    f"as one hour's. For the hourly average, set {example}."
                )
            return self.stated or 1
        if kept.layout.bands:
            self._warn_of_missing_bands(*kept.window)
        else:
            self._note_short_data(*kept.window)
        past_midnight = kept.window[1] > DAY_S >= kept.seen[1] and not kept.dated_window
        if past_midnight and (kept.date in kept.where or kept.by_date):
            giver = "demand.where or --across" if kept.by_date else "demand.where"
            self._note(
                f"{kept.table.name}: times past midnight are taken from the date that {giver} "
                "gives. If the table puts them on the next date, select that for those hours."
            )
        if self.stated and not math.isclose(self.stated, self.covered):
            self._note(
                f"{self._opening}the rows selected span {self.covered:g} hour(s), and are divided "
                f"by demand.hours = {self.stated:g}. If that is wrong, remove it."
            )
        return self.stated or self.covered

    def _day_of(self, interval: Interval) -> int | None:
        """None where the query goes across dates, since each is then counted on its own."""
        return None if self._kept.by_date else interval.day

    def _hour_of(self, interval: Interval) -> tuple[int | None, int | None]:
        """Its day and its hour, which is None where the query goes across hours."""
        hour = None if self._kept.by_hour else interval.start // HOUR_S
        return self._day_of(interval), hour

    def _count_days(self) -> int:
        kept = self._kept
        if kept.by_date or kept.dated_window or kept.date in kept.added:
            return 1
        if kept.date is None:  # days of the week, say, stand in for dates
            listed = [n for n, c in enumerate(kept.context) if c != kept.across]
            return math.prod(len(kept.where[kept.context[n]]) for n in listed if self._repeats(n))
        # Some of the dates asked for may have no trips at this time.
        named = {time.day for _, time in kept.asked(kept.date)}
        return max(len(named), len({interval.day for interval in kept.intervals}))

    def _repeats(self, position: int) -> bool:
        """Whether a column's values go through the same hours, as weekdays do and peaks do not."""
        c = self._kept.context[position]
        if are_days(self._kept.layout.heading(c), self._kept.where[c]):
            return True
        values = defaultdict(set)
        for interval in self._kept.intervals:
            values[interval.start].add(interval.context[position])
        return any(len(found) > 1 for found in values.values())

    def _seconds_asked(self) -> int:
        """How much of a day `where` selects; 0 if it selects no time."""
        return sum(self._lengths_asked().values())

    def _lengths_asked(self) -> dict[Time, int]:
        """The seconds that each time in `where` stands for."""
        kept = self._kept
        asked = {}
        for one, time in kept.asked(kept.time):
            if time.second != ABSENT:
                alone = HOUR_S if is_whole_hour(one) else kept.times.step
                asked[time] = time.length or max(alone, self._band)
        return asked

    def _note_unknown_length(self) -> None:
        """A table without times cannot say how long its weekdays or its AM peak last."""
        kept = self._kept
        if kept.time is not None or self.stated:
            return
        named = [
            c for c, wanted in kept.where.items() if is_time_like(kept.layout.heading(c), wanted)
        ]
        period = kept.query.period
        if self.days > 1 and kept.date is None:
            self._note(
                f"{self._opening}the rows of {self.days} listed values are added up, and read as "
                "one hour's. For their average, set demand.hours to the hours that they cover."
            )
        elif named and period and period[1] - period[0] != HOUR_S:
            self._note(
                f"{self._opening}the rows selected are read as one hour's. If they count the whole "
                f"period, give it demand.hours = {(period[1] - period[0]) / HOUR_S:g}."
            )

    def _warn_of_long_steps(self) -> None:
        """Rows at 06:00, 08:00, 10:00 and so on are likely to count two hours each."""
        kept = self._kept
        gaps = [later - earlier for earlier, later in pairwise(sorted(kept.times.hours))]
        even = len(gaps) >= 3 and len(set(gaps)) == 1 and gaps[0] > 1
        is_read_as_hours = not (self._band or self.stated) and kept.times.step >= HOUR_S
        if not (even and is_read_as_hours and kept.layout.counted):
            return
        start, end = kept.window or (0, HOUR_S)
        if (end - start) % (gaps[0] * HOUR_S):
            kept.table.log.warn(
                f"{kept.table.name} has rows every {gaps[0]} hours, and each is read as one "
                "hour's. If it counts until the next, select whole steps with demand.window. "
                "If not, confirm it by setting demand.hours."
            )

    def _warn_of_missing_bands(self, start: int, end: int) -> None:
        kept = self._kept
        if kept.unfilled and not self.stated:
            kept.table.log.warn(
                f"{self._opening}no column covers {kept.unfilled // 60} of the minutes from "
                f"{clock(start % DAY_S)} to {clock(end % DAY_S)}, so they count as empty. Select "
                "only times that it has, or correct its headings."
            )

    def _note_short_data(self, start: int, end: int) -> None:
        kept = self._kept
        first = kept.seen[0]
        last = kept.seen[1] + (0 if self._band else kept.times.step)
        uncovered = max(first - start, 0) + max(end - last, 0)
        if end <= DAY_S and uncovered >= (end - start) / 4 and not kept.query.generated:
            self._note(
                f"{self._opening}the rows run only from {clock(int(first))} to "
                f"{clock(int(last))}, and are averaged over {clock(start)} to {clock(end)}."
            )
