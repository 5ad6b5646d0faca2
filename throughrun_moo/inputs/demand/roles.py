"""Works out a long table's layout, and asks where its headings leave that open."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.demand.bands import Band
from throughrun_moo.inputs.demand.calendar import BIN_S, find_calendar
from throughrun_moo.inputs.demand.forms import LongHeader, first_cells
from throughrun_moo.inputs.demand.layout import BAND_COLUMN, Amounts, Layout
from throughrun_moo.inputs.demand.query import Query
from throughrun_moo.inputs.demand.time_like import names_time
from throughrun_moo.inputs.demand.vocabulary import DURATION, PAIR, SIDES, side_of
from throughrun_moo.inputs.tables.headers import COUNT_ROLES, Header, heading_key, require_roles
from throughrun_moo.inputs.tables.numbers import is_number
from throughrun_moo.inputs.tables.settings import setting
from throughrun_moo.inputs.tables.table import Table
from throughrun_moo.inputs.tables.times import band_text

_NO_COUNT = re.compile(
    r".*(id|no|number|code|type|time|date|时间|日期)|index|"
    r"|.*(card|ticket|fare|amount|price|cost|line|gate|distance|km|"
    rf"{DURATION}|卡|票|金额|费|号|类型|线|里程).*"
)


def find_layout(
    table: Table, found: LongHeader, queries: Sequence[Query], side: str | None = None
) -> Layout:
    """A long table's layout.

    Args:
        table: The table.
        found: Its header.
        queries: What is asked of it.
        side: "entries" or "exits", if the table is to give only those.
    """
    return _Finder(table, found, queries, side).layout()


class _Finder:
    def __init__(
        self, table: Table, found: LongHeader, queries: Sequence[Query], side: str | None
    ) -> None:
        self._table = table
        self._header = found.header
        self._all_bands = found.bands
        self._queries = queries
        self._side = side
        self._roles = found.header.roles.keys()
        self._stated = [role for role in COUNT_ROLES if role in table.keys.columns]

    def layout(self) -> Layout:
        table = self._table
        header = self._header
        stations = self._stations()
        bands = self._bands(stations)
        gives = ("trips",) if len(stations) == 2 else (self._side,) if self._side else SIDES
        tap = self._tap(bands) if gives == SIDES else None
        amounts = {} if bands else self._amounts(gives, tap)
        card = self._card() if tap is not None and not (bands or amounts) else None
        counts = [c for columns in amounts.values() for c in columns]
        taken = {*stations.values(), *counts, *(band.column for band in self._all_bands), tap, card}
        free = [c for c in range(len(header.headings)) if c not in taken]
        calendar = find_calendar(table, header, free, self._selected(), timed=not bands)
        layout = Layout(
            header=header,
            stations=stations,
            gives=gives if card is None else ("trips",),
            amounts=amounts,
            bands=self._by_time(bands, gives, tap),
            bands_listed=bool(bands and self._stated),
            calendar=replace(calendar, time=BAND_COLUMN) if bands else calendar,
            tap=tap,
            card=card,
        )
        if tap is None and not bands:
            self._require_count(layout, [c for c in free if c not in layout.role_columns])
        return layout

    def _selected(self) -> set[int]:
        names = {heading_key(name) for query in self._queries for name in query.columns}
        return {c for c, name in enumerate(self._header.headings) if heading_key(name) in names}

    def _stations(self) -> dict[str, int]:
        roles = self._roles
        unpaired = roles.isdisjoint(PAIR) and not roles.isdisjoint(("station", *SIDES))
        one_column = "station" in roles and not roles >= set(PAIR)
        counts = self._side or roles >= {"station", *SIDES} or unpaired or one_column
        names = ("station",) if counts else PAIR
        require_roles(self._table, self._header, *names)
        return {role: self._header.column(role, self._table) for role in names}

    def _bands(self, stations: dict[str, int]) -> list[Band]:
        """The columns of times that count, unless a column of totals is what is asked for."""
        bands = [band for band in self._all_bands if band.column not in stations.values()]
        if self._stated:
            listed = {c for role in self._stated for c in self._header.roles.get(role, ())}
            chosen = [band for band in bands if band.column in listed]
            return chosen if len(chosen) == len(listed) > len(self._stated) else []
        whole = all(query.keys.hours and not query.selects_time for query in self._queries)
        counted = (c for role in COUNT_ROLES for c in self._header.roles.get(role, ()))
        if whole and set(counted) - {band.column for band in bands}:
            return []
        if self._side and any(band.side is not None for band in bands):
            return [band for band in bands if band.side == SIDES.index(self._side)]
        return bands

    def _by_time(
        self, bands: list[Band], gives: tuple[str, ...], tap: int | None
    ) -> dict[tuple[int, int], Amounts]:
        found: dict[tuple[int, int], Amounts] = defaultdict(lambda: {role: [] for role in gives})
        for band in bands:
            for role in gives if tap is not None or len(gives) == 1 else self._sides_of(band):
                columns = found[band.start, band.length][role]
                columns.append(band.column)
                if len(columns) > 1 and not self._stated:
                    raise self._repeated(band, columns, bands, role)
        hours = [start // HOUR_S for start, _ in found]
        if hours == list(range(1, 25)) and not any(b.label for b in bands):
            self._table.log.note(
                f"{self._table.name}: the column 1 is read as 01:00-02:00. If it is the hour that "
                "ends at 01:00, head the columns HE1, HE2 and so on."
            )
        return dict(found)

    def _sides_of(self, band: Band) -> list[str]:
        if self._stated:
            return [role for role in SIDES if band.column in self._header.roles.get(role, ())]
        return [] if band.side is None else [SIDES[band.side]]

    def _repeated(self, band: Band, columns: list[int], bands: list[Band], role: str) -> InputError:
        header = self._header
        label = next(one.label for one in bands if one.column == columns[0])
        firsts = {one.start: one for one in reversed(bands) if one.label == label}
        names = [header.name_of(c) for c in sorted(one.column for one in firsts.values())]
        example = setting(f"{self._table.key}.columns", {**self._table.keys.columns, role: names})
        return InputError(
            f"{self._table.place(header.row)}: {listing(header.headings[c] for c in columns)} "
            f"both count {band_text(band.start, band.length)}. List the columns to use, as in "
            f"{example}."
        )

    def _tap(self, bands: list[Band]) -> int | None:
        """The column that tells entries from exits, where no headings do."""
        table = self._table
        header = self._header
        sided = {band.side for band in bands} >= {0, 1}
        if "tap" not in table.keys.columns and (sided or self._roles >= set(SIDES)):
            return None
        if "tap" in self._roles:
            return header.column("tap", table)
        require_roles(table, header)
        columns = range(len(header.headings))
        cells = {c: first_cells(table, header.row + 1, c) for c in columns}
        likely = [c for c in columns if {side_of(value) for value in cells[c]} >= {0, 1}]
        likely = likely or [c for c in columns if len(set(cells[c])) == 2 and "card" in self._roles]
        if likely:
            chosen = {"tap": likely[0]} | ({} if bands else self._card_guess(likely[0]))
            example = header.columns_setting(table, chosen)
            remedy = f"If a column says which way a row's taps went, name it, as in {example}."
        elif len(numeric := self._numeric(list(columns))) > 1 and not bands:
            guess = dict(zip(SIDES, numeric[-2:], strict=True))
            remedy = f"Rename them, or name them, as in {header.columns_setting(table, guess)}."
        else:
            remedy = "If this table has only entries, name the file of exits with demand.exits."
        require_roles(table, header, *SIDES, remedy=remedy)
        return None

    def _card(self) -> int | None:
        table = self._table
        if table.keys.denies("card"):
            return None
        if "card" not in self._roles:
            guess = self._card_guess(self._header.column("tap", table))
            example = self._header.columns_setting(table, guess or {"card": None})
            remedy = (
                f"Name the column that pairs the taps, as in {example}. With an empty name they "
                "are only counted. If a row holds many taps, name their count as trips."
            )
            require_roles(table, self._header, "card", remedy=remedy)
        return self._header.column("card", table)

    def _card_guess(self, tap: int) -> dict[str, int]:
        """The column with the most different values, where rows have no count."""
        header = self._header
        if not self._roles.isdisjoint((*COUNT_ROLES, "card")):
            return {}
        taken = {tap, *(c for columns in header.roles.values() for c in columns)}
        free = [c for c in range(len(header.headings)) if c not in taken]
        cells = {c: set(map(str, first_cells(self._table, header.row + 1, c))) for c in free}
        plain = [c for c in free if not any(":" in value for value in cells[c])]
        return {"card": max(plain, key=lambda c: len(cells[c]))} if plain else {}

    def _amounts(self, gives: tuple[str, ...], tap: int | None) -> Amounts:
        amounts = {}
        for role in gives:
            sources = ["trips"] if tap is not None else [role, "trips"][: 3 - len(gives)]
            sources.sort(key=lambda source: source not in self._stated)
            if source := next((one for one in sources if one in self._roles), None):
                amounts[role] = self._header.columns(source, self._table)
        return amounts

    def _numeric(self, columns: list[int]) -> list[int]:
        """Those that have numbers, and no heading that rules out a count."""
        header = self._header
        stations = header.roles.get("station", ())
        return [
            c
            for c in columns
            if c not in stations and not names_time(header.headings[c])
            if any(map(is_number, first_cells(self._table, header.row + 1, c)))
        ]

    def _require_count(self, layout: Layout, spare: list[int]) -> None:
        """Ask where it is unclear whether rows hold counts, or are one journey each."""
        header: Header = self._header
        if self._stated:
            return
        times = layout.calendar.sample
        binned = all(time.second % BIN_S == 0 for time in times)
        if layout.amounts:  # beside exact times, a value is likelier a fare
            suspects = layout.amount_columns
            if binned or heading_key(header.headings[suspects[0]]) != "value":
                return
        else:
            numeric = self._numeric([c for c in spare if c not in layout.calendar.others])
            keys = {c: heading_key(header.headings[c]) for c in numeric}
            suspects = [c for c in numeric if not _NO_COUNT.fullmatch(keys[c])]
            if times and not suspects and not (numeric and binned):
                return
            suspects = suspects or numeric
        journeys = header.columns_setting(self._table, {"trips": None})
        remedy = f"If each row is one journey, set {journeys}."
        if suspects:
            example = header.columns_setting(self._table, {"trips": suspects[0]})
            remedy = (
                f"If one holds the number of trips, name it, as in {example}. If each row is one "
                'journey, set trips = "" there.'
            )
        raise InputError(
            f"{self._table.place(header.row)}: no column is headed 'trips'. The headings are "
            f"{listing(filter(None, header.headings))}. {remedy}"
        )
