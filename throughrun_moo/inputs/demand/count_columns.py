"""Which columns of a long table hold its counts, or whether each row is one journey."""

import re
from collections.abc import Iterable

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.demand.calendar import BIN_S
from throughrun_moo.inputs.demand.forms import first_cells
from throughrun_moo.inputs.demand.layout import Amounts, Layout
from throughrun_moo.inputs.demand.time_like import names_time
from throughrun_moo.inputs.demand.vocabulary import DURATION, side_of
from throughrun_moo.inputs.tables.cells import is_total
from throughrun_moo.inputs.tables.headers import COUNT_ROLES, Header, heading_key
from throughrun_moo.inputs.tables.numbers import is_number
from throughrun_moo.inputs.tables.table import Table

_NO_COUNT = re.compile(
    r".*(id|no|number|code|type|time|date|时间|日期)|index|"
    r"|.*(card|ticket|fare|amount|price|cost|line|gate|distance|km|latitude|longitude|"
    rf"{DURATION}|卡|票|金额|费|号|类型|线|里程).*"
)
_FEW_VALUES = 7


def stated_counts(table: Table) -> list[str]:
    """The kinds of count whose columns the scenario names."""
    return [role for role in COUNT_ROLES if role in table.keys.columns]


def find_amounts(table: Table, header: Header, gives: tuple[str, ...], *, by_tap: bool) -> Amounts:
    """The columns of each count that the table `gives`.

    A plain count stands for entries or exits in a table of only those, or with `by_tap`, where
    another column tells them apart.
    """
    amounts = {}
    for role in gives:
        sources = [] if by_tap else [role]
        if by_tap or len(gives) == 1:
            sources.append("trips")
        sources.sort(key=lambda source: source not in table.keys.columns)
        if source := next((one for one in sources if one in header.roles), None):
            amounts[role] = header.columns(source, table)
            _warn_of_total(table, source, [header.headings[c] for c in amounts[role]])
    return amounts


def numeric_columns(table: Table, header: Header, columns: Iterable[int]) -> list[int]:
    """Those that have numbers, other than a few under a heading such as "month"."""
    found = []
    for c in columns:
        heading = header.headings[c]
        cells = set(first_cells(table, header.row + 1, c))
        dated = names_time(heading) and side_of(heading) is None and len(cells) <= _FEW_VALUES
        if any(map(is_number, cells)) and not dated:
            found.append(c)
    return found


def likely_counts(header: Header, columns: list[int]) -> list[int]:
    """Those whose headings do not rule out a count."""
    return [c for c in columns if not _NO_COUNT.fullmatch(heading_key(header.headings[c]))]


def require_count(table: Table, layout: Layout) -> None:
    """Ask where it is unclear whether rows hold counts, or are one journey each."""
    if stated_counts(table):
        return
    header = layout.header
    times = layout.calendar.sample
    binned = all(time.second % BIN_S == 0 for time in times)
    if layout.amounts:  # beside exact times, a value is likelier a fare
        suspects = layout.amount_columns
        if binned or heading_key(header.headings[suspects[0]]) != "value":
            return
    else:
        spare = [c for c in layout.spare_columns if c not in layout.calendar.others]
        numeric = numeric_columns(table, header, spare)
        suspects = likely_counts(header, numeric)
        if not binned:  # journeys have weeks and months too
            suspects = [c for c in suspects if not names_time(header.headings[c])]
        if times and not suspects and not (numeric and binned):
            return
        suspects = suspects or numeric
    remedy = f"If each row is one journey, set {header.columns_setting(table, {'trips': None})}."
    if suspects:
        example = header.columns_setting(table, {"trips": suspects[0]})
        remedy = (
            f"If one holds the number of trips, name it, as in {example}. If each row is one "
            'journey, set trips = "" there.'
        )
    raise InputError(
        f"{table.place(header.row)}: no column is headed 'trips'. The headings are "
        f"{listing(filter(None, header.headings))}. {remedy}"
    )


def _warn_of_total(table: Table, role: str, headings: list[str]) -> None:
    totals = list(filter(is_total, headings))
    if 0 < len(totals) < len(headings):
        table.log.warn(
            f"{table.name}: {table.key}.columns.{role} adds {totals[0]!r} to other columns. If it "
            "is their total, trips count twice: list only it, or only them."
        )
