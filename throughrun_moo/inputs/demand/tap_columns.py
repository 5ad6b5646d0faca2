"""The columns that say which way a row's taps went, and whose card made them."""

from throughrun_moo.inputs.demand.bands import Band
from throughrun_moo.inputs.demand.count_columns import likely_counts, numeric_columns
from throughrun_moo.inputs.demand.forms import count_guess, first_cells
from throughrun_moo.inputs.demand.vocabulary import SIDES, side_of
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.headers import Header, require_roles
from throughrun_moo.inputs.tables.table import Table


def find_tap(table: Table, header: Header, bands: list[Band]) -> int | None:
    """The column that tells entries from exits. None where the headings do."""
    headed = {band.side for band in bands} >= {0, 1} or header.roles.keys() >= set(SIDES)
    if headed and "tap" not in table.keys.columns:
        return None
    if "tap" in header.roles:
        return header.column("tap", table)
    require_roles(table, header, *SIDES, remedy=_side_remedy(table, header, banded=bool(bands)))
    return None


def find_card(table: Table, header: Header) -> int | None:
    """The column that pairs taps. None where the scenario says that there is none."""
    if table.keys.denies("card"):
        return None
    guess = _card_guess(table, header, header.column("tap", table))
    example = header.columns_setting(table, guess or {"card": None})
    remedy = (
        f"Name the column that pairs the taps, as in {example}. With an empty name they are only "
        "counted. If a row holds many taps, name their count as trips."
    )
    require_roles(table, header, "card", remedy=remedy)
    return header.column("card", table)


def _side_remedy(table: Table, header: Header, *, banded: bool) -> str:
    cells = _roleless_cells(table, header)
    likely = [c for c, values in cells.items() if set(map(side_of, values)) >= {0, 1}]
    if "card" in header.roles:
        likely += [c for c, values in cells.items() if len(values) == 2]
    if likely:
        card = {} if banded else _card_guess(table, header, likely[0])
        example = header.columns_setting(table, {"tap": likely[0], **card})
        return f"If a column says which way a row's taps went, name it, as in {example}."
    sided = [c for role in SIDES for c in header.roles.get(role, ())]
    counts = sided + likely_counts(header, numeric_columns(table, header, cells))
    if len(counts) > 1 and not banded and "trips" not in header.roles:
        example = header.columns_setting(table, count_guess(header, counts, SIDES))
        return f"Rename them, or name them, as in {example}."
    return "If this table has only entries, name the file of exits with demand.exits."


def _card_guess(table: Table, header: Header, tap: int) -> dict[str, int]:
    """The column with the most different values, where rows have no count."""
    if header.has_counts or "card" in header.roles:
        return {}
    cells = _roleless_cells(table, header)
    plain = [c for c in cells if c != tap and not any(":" in text(value) for value in cells[c])]
    return {"card": max(plain, key=lambda c: len(cells[c]))} if plain else {}


def _roleless_cells(table: Table, header: Header) -> dict[int, set[Cell]]:
    taken = {c for columns in header.roles.values() for c in columns}
    free = [c for c in range(len(header.headings)) if c not in taken]
    return {c: set(first_cells(table, header.row + 1, c)) for c in free}
