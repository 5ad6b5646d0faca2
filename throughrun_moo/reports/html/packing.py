"""Many values in few characters. `assets/unpack.js` reads them back."""

import string
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from throughrun_moo.domain.arrays import Floats, Ints

DIGITS = "".join(c for c in string.printable[:94] if c not in '"\\<')
"""The characters that stand for themselves in JSON inside a script element."""
_BYTES = np.frombuffer(DIGITS.encode(), dtype=np.uint8)
_LOAD_CHARACTERS = 3_000_000
_LEAST_WIDTH = 2
_MOST_WIDTH = 6


def packed_columns(columns: Mapping[str, Sequence[Hashable]]) -> dict[str, Any]:
    """Named columns. One that repeats itself has each value once, and a number for each row."""
    return {name: _packed_column(values) for name, values in columns.items()}


def packed_tables(tables: Sequence[Sequence[Floats]]) -> dict[str, Any]:
    """Tables of arrays, each value as a fraction of the largest in its array.

    The fractions get as many digits as fit in a few megabytes. With the fewest, a value is
    still right to within 1/8,000 of that largest.
    """
    arrays = [array.ravel() for table in tables for array in table]
    values = np.concatenate(arrays)
    sizes = np.array([len(array) for array in arrays])
    width = min(max(_LOAD_CHARACTERS // len(values), _LEAST_WIDTH), _MOST_WIDTH)
    largest = np.maximum.reduceat(np.abs(values), sizes.cumsum() - sizes)
    scales = [float(f"{1.01 * value:.3g}") or 1 for value in largest.tolist()]  # short, and no less

    steps = len(DIGITS) ** width - 1
    zero = steps // 2 if values.min() < 0 else 0
    one = steps - zero
    numbers = zero + np.rint(one * values / np.repeat(scales, sizes)).astype(np.int64)
    return {
        "digits": _digits(numbers, width),
        "width": width,
        "zero": zero,
        "one": one,
        "scales": scales,
        "sizes": _packed_column(sizes.tolist()),
        "counts": _packed_column([len(table) for table in tables]),
    }


def _packed_column(values: Sequence[Hashable]) -> object:
    numbers: dict[Hashable, int] = {}
    picks = [numbers.setdefault(value, len(numbers)) for value in values]
    if 4 * len(numbers) > 3 * len(values):
        return values
    width = 1
    while len(DIGITS) ** width < len(numbers):
        width += 1
    return {"values": list(numbers), "digits": _digits(np.array(picks), width), "width": width}


def _digits(numbers: Ints, width: int) -> str:
    """Whole numbers, each as `width` of `DIGITS`, the highest first."""
    places = len(DIGITS) ** np.arange(width)[::-1]
    return _BYTES[numbers[:, None] // places % len(DIGITS)].tobytes().decode()
