"""Many values in few characters. `assets/unpack.js` reads them back."""

import base64
import string
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from throughrun_moo.domain.types import Floats, Ints

DIGITS = "".join(c for c in string.printable[:94] if c not in '"\\<')
"""The characters that stand for themselves in JSON inside a script element. 0 to 9 come first."""
_BYTES = np.frombuffer(DIGITS.encode(), dtype=np.uint8)
_LETTERS = DIGITS[10:]
_LOAD_CHARACTERS = 2_500_000
_LEAST_STEPS = 500
_MOST_WIDTH = 10


def packed_columns(columns: Mapping[str, Sequence[Hashable]]) -> dict[str, Any]:
    """Named columns. One that repeats itself has each value once, and a number for each row."""
    return {name: _packed_column(values) for name, values in columns.items()}


def packed_tables(tables: Sequence[Sequence[Floats]]) -> dict[str, Any]:
    """Tables of arrays, each as the size of a step and then its values in whole steps.

    The steps are as fine as a few megabytes allow. With the coarsest, a value is still right to
    within 1/1,000 of the largest in its array.
    """
    arrays = [array.ravel() for table in tables for array in table]
    width = min(_LOAD_CHARACTERS / sum(map(len, arrays)), _MOST_WIDTH)
    steps = max(_LEAST_STEPS * 10 ** (width - 1), _LEAST_STEPS)
    texts = []
    for array in arrays:
        step = float(f"{0.99 * np.abs(array).max() / steps:.3g}") or 1  # short, and no coarser
        texts.append(f"{step} {packed_series(np.rint(array / step).astype(np.int64).tolist())}")
    return packed_columns({"arrays": texts, "counts": [len(table) for table in tables]})


def packed_series(numbers: Iterable[int]) -> str:
    """Whole numbers, each as its difference from the one before. A small one is one letter."""
    values = [0, *numbers]
    return "".join(map(_difference_code, map(int.__sub__, values[1:], values)))


@lru_cache(maxsize=4096)
def _difference_code(difference: int) -> str:
    """0, -1, 1, -2 and so on count as 0, 1, 2, 3. Decimal digits count the rounds of letters."""
    rounds, letter = divmod(2 * abs(difference) - (difference < 0), len(_LETTERS))
    return f"{rounds or ''}{_LETTERS[letter]}"


def _packed_column(values: Sequence[Hashable]) -> object:
    numbers: dict[Hashable, int] = {}
    picks = [numbers.setdefault(value, len(numbers)) for value in values]
    if 4 * len(numbers) > 3 * len(values):
        return _listed(values)
    width = 1
    while len(DIGITS) ** width < len(numbers):
        width += 1
    digits = _digits(np.array(picks), width)
    return {"values": _listed(list(numbers)), "digits": digits, "width": width}


def _listed(values: Sequence[Hashable]) -> object:
    """Floats go as their bytes, which take half the room of their digits."""
    if not all(isinstance(value, float) for value in values):
        return values
    return {"floats": base64.b64encode(np.array(values, dtype="<f8").tobytes()).decode()}


def _digits(numbers: Ints, width: int) -> str:
    """Whole numbers, each as `width` of `DIGITS`, the highest first."""
    places = len(DIGITS) ** np.arange(width)[::-1]
    return _BYTES[numbers[:, None] // places % len(DIGITS)].tobytes().decode()
