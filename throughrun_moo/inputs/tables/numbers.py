"""Numbers as people write them, and values compared as people mean them: 8 is 08."""

import math
import re
import unicodedata
from collections.abc import Iterable

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.table import InputTable


def _pattern(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(
        rf"[-+]?(?:(?:{grouped}|\d+)(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][-+]?\d{{1,3}})?", re.A
    )


_STYLES = {".": _pattern(".", ", '’"), ",": _pattern(",", ". '’")}
"""By decimal mark. The second form of grouping is India's 1,23,456."""


def parse_number(value: Cell, decimal: str) -> float | None:
    if not isinstance(value, str):
        return value if math.isfinite(value) else None
    text = _tidy(value)
    if not _STYLES[decimal].fullmatch(text):
        return None
    number = float(re.sub(rf"[^-+\deE{decimal}]", "", text).replace(",", "."))
    return number if math.isfinite(number) else None


def is_number(value: Cell) -> bool:
    return any(parse_number(value, decimal) is not None for decimal in _STYLES)


def value_key(value: Cell) -> float | str:
    """Equal for 8, 8.0 and "08", and for names that differ in case or spacing."""
    number = parse_number(value, ".")
    return name_key(text(value)) if number is None else number


def value_order(value: object) -> tuple[bool, float | str]:
    key = value_key(str(value))
    return isinstance(key, str), key


class NumberReader:
    """Reads one column or matrix, whose cells together tell what 1,234 and 1.234 mean."""

    def __init__(self, table: InputTable, *, counts: bool) -> None:
        """`counts` marks numbers that are often whole and in the thousands: trips and metres."""
        self._table, self._counts = table, counts
        self._decimal: str | None = table.keys.decimal

    def learn(self, values: Iterable[Cell]) -> None:
        """Settle the decimal mark, if these cells need one and it is not settled yet."""
        if self._decimal:
            return
        votes = dict.fromkeys(_STYLES, 0)
        whole, doubtful = [], []
        for value in values:
            point, comma = parse_number(value, "."), parse_number(value, ",")
            if point is not None and comma is not None:
                if point == comma:
                    whole.append(point)
                else:
                    doubtful.append(_tidy(str(value)))
            elif point is not None or comma is not None:
                votes["." if comma is None else ","] += 1
        if any(votes.values()):
            self._decimal = max(votes, key=votes.__getitem__)
        elif doubtful:
            self._decimal = self._settle(doubtful[0], whole)

    def read(self, value: Cell) -> float | None:
        return parse_number(value, self._decimal or ".")

    @property
    def advice(self) -> str:
        example = "1234,5" if self._decimal == "," else "1234.5"
        return f"Give a plain number such as {example}."

    def _settle(self, example: str, whole: list[float]) -> str:
        """Every mark has exactly three digits after it, so it could be either kind."""
        table = self._table
        mark, other = (".", ",") if "." in example else (",", ".")
        if not self._counts or max(whole, default=0) >= 1000:  # thousands go unmarked here
            return mark
        usual_decimal = "," if table.delimiter == ";" else "."
        if mark == usual_decimal and not whole and table.delimiter in (",", ";"):
            return mark
        if mark != usual_decimal and (table.delimiter == "," or len(whole) >= 5):
            table.log.note(
                f"{table.name}: {example} is read as {example.replace(mark, '')}. "
                f'If it has a decimal mark, set {table.key}.decimal = "{mark}".'
            )
            return other
        raise InputError(
            f"{table.name}: {example!r} could be {example.replace(mark, '')} or "
            f"{float(example.replace(',', '.')):g}, and no other cell shows which. Set "
            f'{table.key}.decimal = "{other}" for the first, or "{mark}" for the second.'
        )


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-")
