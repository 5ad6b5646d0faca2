"""Which column of a long table holds what."""

from dataclasses import dataclass

from throughrun_moo.inputs.demand.columns.calendar import Calendar
from throughrun_moo.inputs.demand.vocabulary import BAND_NAMES
from throughrun_moo.inputs.tables.headers import Header, heading_key
from throughrun_moo.inputs.tables.table import InputTable

BAND_COLUMN = -1
"""The column of times that a table gains where its headings are times."""
EXIT_COLUMN = -2
"""The column of destinations that taps gain by being paired."""

Span = tuple[int, int]
"""A band's start and length, in seconds."""
Amounts = dict[str, list[int]]
"""For trips, or for entries and exits, the columns that add up to them."""


@dataclass(frozen=True)
class ColumnLayout:
    header: Header
    stations: dict[str, int]
    """The columns of origin and destination, or of the one station of gate counts or taps."""
    gives: tuple[str, ...]
    """Trips, or entries and exits, or only one of those."""
    amounts: Amounts
    """Empty where each row counts one, and where there are `bands`."""
    bands: dict[Span, Amounts]
    """Where the headings are times."""
    bands_listed: bool
    """The scenario lists those columns, so they add up unless it selects among them."""
    calendar: Calendar
    tap: int | None
    """The column that says whether a row is a way in or out."""
    card: int | None
    """The column by which taps are paired into journeys."""

    @property
    def counted(self) -> bool:
        """False where each row is one journey or tap."""
        return bool(self.amounts or self.bands)

    @property
    def kind(self) -> str:
        if self.card is not None:
            return "one tap a row, paired by card"
        if self.gives == ("trips",):
            return "a long table" if self.counted else "one journey a row"
        return "entry and exit counts" if len(self.gives) == 2 else f"counts of {self.gives[0]}"

    @property
    def amount_columns(self) -> list[int]:
        parts = [self.amounts, *self.bands.values()]
        return sorted({c for amounts in parts for columns in amounts.values() for c in columns})

    @property
    def role_columns(self) -> list[int]:
        """The table's own columns that play a role."""
        columns = {*self.stations.values(), *self.calendar.roles.values(), self.tap, self.card}
        return sorted({*self.amount_columns, *(c for c in columns if c is not None and c >= 0)})

    @property
    def spare_columns(self) -> list[int]:
        """The columns that play none."""
        return sorted(set(range(len(self.header.headings))) - set(self.role_columns))

    def heading(self, column: int) -> str:
        if column == BAND_COLUMN:
            return next(iter(band_names(self.header)), "time of the column")
        return self.header.headings[self.stations["station"] if column == EXIT_COLUMN else column]

    def name_of(self, column: int) -> str:
        """What `where` and `add_up` call a column."""
        return self.heading(column) if column < 0 else str(self.header.name_of(column))

    def named(self, name: str, table: InputTable, key: str) -> int:
        """The column that the scenario's `key` calls `name`."""
        if self.bands and heading_key(name) in band_names(self.header):
            return BAND_COLUMN
        return self.header.named(name, table, key)

    def describe(self) -> str:
        headings = self.header.headings
        paired = {} if self.tap is None else {"tap": self.tap, "card": self.card}
        single = self.stations | paired
        parts = [f"{role} from {headings[c]!r}" for role, c in single.items() if c is not None]
        for role, columns in self.amounts.items():
            parts.append(f"{role} from {' + '.join(repr(headings[c]) for c in columns)}")
        if self.bands:
            counts = self.amount_columns
            span = f"{headings[counts[0]]!r} to {headings[counts[-1]]!r}"
            parts.append(f"{len(self.bands)} band(s) of time from {span}")
        for role, c in self.calendar.roles.items():
            if c != BAND_COLUMN:
                parts.append(f"{role} from {headings[c]!r}")
        return ", ".join(parts)


def band_names(header: Header) -> list[str]:
    """What a scenario may call the times in the headings."""
    taken = set(map(heading_key, header.headings))
    return [name for name in BAND_NAMES if name not in taken]
