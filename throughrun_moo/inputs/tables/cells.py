"""What one cell can hold: text, a gap, a total's label, yes or no."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real

from throughrun_moo.domain.names import name_key

Cell = str | float
"""Text, or a number that the file itself marks as one."""

_GAPS = {"", "-", "--", "---", "–", "—", "——", "−", "/"}
_TOTAL = re.compile(
    r"(grand|sub|row|column|all)?-?(totals?|sum|all|entries|exits|summe|gesamt)"
    r"(entries|exits|trips|in|out|boardings|alightings|passengers)?:?"
    r"|.*(合计|总计|小计|总和|总数|汇总|总客流|合計|總計|합계|총계|소계)(\(.*\))?:?"
)
_YES = {"yes", "y", "true", "t", "1", "x", "on", "✓", "✔", "√", "是", "有", "可", "可以"}
_YES |= {"ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {
    "no",
    "n",
    "false",
    "f",
    "0",
    "off",
    "否",
    "无",
    "不",
    "不可",
    "nein",
    "non",
    "falsch",
    "faux",
}


def cell(value: object) -> Cell:
    """Any value from a file, tidied."""
    if isinstance(value, bytes):
        value = decoded_bytes(value, "utf-8")
    if isinstance(value, str):
        text = " ".join(value.replace("\ufeff", "").replace("\x1a", "").split())
        # Two ways to keep a spreadsheet from reinterpreting text: ="007" and '=text.
        if text.startswith('="') and text.endswith('"'):
            return text[2:-1]
        return text[1:] if re.match(r"'[-=+@]", text) else text
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Real | Decimal):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


def decoded_bytes(value: bytes, encoding: str) -> str:
    """Text that a file stores as bytes, perhaps padded. Other bytes are spelt out."""
    try:
        return value.decode(encoding).rstrip("\0")
    except UnicodeError:
        return repr(value)


def text(value: Cell) -> str:
    """A cell as a name. A spreadsheet's 19.0 is the station code 19."""
    return value if isinstance(value, str) else f"{value:.15g}"


def is_gap(value: Cell) -> bool:
    return isinstance(value, str) and unicodedata.normalize("NFKC", value) in _GAPS


def is_total(value: Cell) -> bool:
    words = text(value)
    return words.casefold().endswith(" total") or bool(_TOTAL.fullmatch(name_key(words)))


def yes_or_no(value: Cell) -> bool | None:
    """None where the cell is neither. A gap is no."""
    key = name_key(text(value))
    if key in _YES:
        return True
    return False if key in _NO or is_gap(value) else None


def filled_cells(cells: Iterable[Cell]) -> list[Cell]:
    """Without the empty ones."""
    return [value for value in cells if value != ""]


def is_printable_name(name: str) -> bool:
    """Whether a text can name a line, a station or a service."""
    has_controls = any(unicodedata.category(letter) == "Cc" for letter in name)
    return bool(name_key(name)) and not has_controls
