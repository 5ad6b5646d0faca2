"""Tells a matrix from a long table, and finds the header of either."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.demand.bands import Band, bands_in, two_row_header
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.vocabulary import PAIR, ROLES, SIDES
from throughrun_moo.inputs.tables.cells import Cell, is_gap
from throughrun_moo.inputs.tables.headers import (
    COUNT_ROLES,
    Header,
    absent_header,
    best_header,
    first_full_row,
    header_of,
    require_roles,
)
from throughrun_moo.inputs.tables.numbers import is_number
from throughrun_moo.inputs.tables.table import Row, Table, at

_NUMBERS_BESIDE_A_COUNT = 6
"""Beside a column of trips, a few numbered columns are likelier classes than hours."""


@dataclass(frozen=True)
class LongHeader:
    header: Header
    bands: list[Band]
    """The columns that are each an hour or a band of time."""


def holds_demand(table: Table, places: StationIndex) -> bool:
    """Whether a sheet looks like demand in any form."""
    found = long_header(table, places)
    return matrix_header(table, places) is not None or _is_long(found)


def find_form(table: Table, places: StationIndex) -> LongHeader | int:
    """A long table's header, or the number of a matrix's header row."""
    found = long_header(table, places)
    header = found.header
    row = matrix_header(table, places)
    if header.absent:
        return found
    if _is_long(found) and (row is None or header.row < row):
        return found
    holding = station_columns(table, places)
    if _is_long(found) and header.row == row and found.bands and len(holding) > 1:
        return found
    if row is not None and _named(table.head[row], places) >= 0.8 * len(places.network.names):
        return row
    if len(holding) > 1 and (row is None or len(table.head[row]) < len(places.network.names)):
        _ask_for_columns(table, header, holding, places)
    if row is not None:
        return row
    wide = len(header.headings) >= len(places.network.names)
    if wide and len(header.roles) < 2 and not (found.bands and holding):
        return header.row  # as wide as a matrix, so its names are what is wrong
    if holding and "station" not in header.roles and header.roles.keys().isdisjoint(PAIR):
        _ask_for_columns(table, header, holding, places)
    return found


def matrix_header(table: Table, places: StationIndex) -> int | None:
    """The row that names the most stations, if it names three or more."""
    named = [_named(row, places) for row in table.head]
    # A row of trips can look like station codes too, so the first good row wins.
    enough = max(3, 0.6 * max(named, default=0))
    return next((row for row, found in enumerate(named) if found >= enough), None)


def long_header(table: Table, places: StationIndex) -> LongHeader:
    """The rows that head a long table best."""

    def is_data(row: Row) -> bool:
        numbers = [value for value in row if is_number(value)]
        hours = len(bands_in(list(map(str, row)), _NUMBERS_BESIDE_A_COUNT)) == len(numbers)
        return bool(numbers and not hours) or _named(row[:2], places) > 0

    header = best_header(table, ROLES, is_data)
    if header.absent or not table.head:
        return LongHeader(header, [])
    counted = not header.roles.keys().isdisjoint(COUNT_ROLES)
    bands = bands_in(header.headings, _NUMBERS_BESIDE_A_COUNT if counted else 2)
    found = LongHeader(header, bands)
    # A label above the bands, or below them, belongs to the header too.
    tops = range(max(header.row - 1, 0), min(header.row + 1, len(table.head) - 1))
    for top in tops:
        two = two_row_header(table.head[top], table.head[top + 1])
        if not two or (bands and not _labels_matter(two[1], bands)):
            continue
        tall = LongHeader(header_of(table, top + 1, two[0], ROLES), two[1])
        if _is_long(tall) or (not any(map(is_number, table.head[top + 1])) and not _is_long(found)):
            found = tall
            break
    return replace(found, header=_narrowed(table, found.header, places))


def station_columns(table: Table, places: StationIndex) -> list[int]:
    """The columns in whose first cells stations are common."""
    first = first_full_row(table)
    width = max(map(len, table.head), default=0)
    columns = (first_cells(table, first, c) for c in range(width))
    return [c for c, cells in enumerate(columns) if _share_known(cells, places) >= 0.4]


def first_cells(table: Table, start: int, column: int) -> list[Cell]:
    """A column's filled cells among the table's first rows, from the row `start` on."""
    return [value for row in table.head[start:] if not is_gap(value := at(row, column))]


def _is_long(found: LongHeader) -> bool:
    roles = found.header.roles.keys()
    others = not roles.isdisjoint((*COUNT_ROLES, "tap", "card"))
    return roles >= set(PAIR) or ("station" in roles and (others or bool(found.bands)))


def _labels_matter(labelled: list[Band], plain: list[Band]) -> bool:
    sided = any(band.side is not None for band in labelled)
    return sided or len({band.start for band in plain}) < len(plain)


def _named(row: Row, places: StationIndex) -> int:
    return len({places.find(value) for value in row} - {None})


def _share_known(cells: list[Cell], places: StationIndex) -> float:
    return sum(places.find(value) is not None for value in cells) / max(len(cells), 1)


def _narrowed(table: Table, header: Header, places: StationIndex) -> Header:
    """Of a stop's id and its name, say, the one that the station list knows is meant."""
    roles = dict(header.roles)
    for role in roles.keys() & {*PAIR, "station"}:
        cells = {c: first_cells(table, header.row + 1, c) for c in roles[role]}
        known = [c for c in roles[role] if _share_known(cells[c], places) > 0]
        roles[role] = known if len(known) == 1 else roles[role]
    return replace(header, roles=roles)


def _ask_for_columns(
    table: Table, header: Header, holding: list[int], places: StationIndex
) -> None:
    """Refuse a table whose headings do not say where its stations are, and guess for the user."""
    first = first_full_row(table)
    headless = all(places.find(at(table.head[first], c)) is not None for c in holding[:2])
    headless |= not header.roles and any(map(is_number, table.head[first]))
    if headless and not bands_in(header.headings, _NUMBERS_BESIDE_A_COUNT):
        header = absent_header(table, first, ROLES)
    guess = _guess(table, header, holding)
    example = f"as in {header.columns_setting(table, guess)}."
    if header.absent:
        raise InputError(
            f"{table.name} has no header: row {first + 1} already holds data. Say what each "
            f"column holds by its number, {example}"
        )
    remedy = f"Rename them, or say what they hold, {example}"
    require_roles(table, header, *(PAIR if len(holding) > 1 else ["station"]), remedy=remedy)


def _guess(table: Table, header: Header, holding: list[int]) -> Mapping[str, int]:
    """Stations where the cells name some, and counts in the last columns of numbers."""
    places = dict(zip(PAIR, holding, strict=False)) if len(holding) > 1 else {"station": holding[0]}
    taken = {*places.values(), *(c for columns in header.roles.values() for c in columns)}
    free = [c for c in range(len(header.headings)) if c not in taken]
    cells = {c: first_cells(table, header.row + 1, c) for c in free}
    numeric = [c for c in free if cells[c] and all(map(is_number, cells[c]))]
    counts = SIDES if "station" in places and len(numeric) > 1 else ("trips",)
    banded = not header.absent and bands_in(header.headings)
    if banded or not header.roles.keys().isdisjoint(COUNT_ROLES):
        return places
    return places | dict(zip(counts, numeric[-len(counts) :], strict=False))
