"""A page's data in little room. `assets/start.js` and `assets/unpack.js` read it back."""

import base64
import gzip
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from throughrun_moo.domain.types import Floats, Ints

_LOAD_DIGITS = 2_500_000
"""About how many digits all the loads of a page may take together."""
_MOST_DIGITS_EACH = 10
_LEAST_STEPS = 500
_GZIP_LEVEL = 6
_ITEMS_AT_ONCE = 500
_json = json.JSONEncoder(
    ensure_ascii=False, separators=(",", ":"), allow_nan=False, default=np.ndarray.tolist
).encode


class SteppedArray(TypedDict):
    """Values in whole steps. Neighbours are alike, so their differences compress well."""

    step: float
    differences: NDArray[np.signedinteger]


def packed(data: Mapping[str, Any]) -> str:
    """JSON, compressed with gzip and written in base64. The same data gives the same text."""
    compressed = io.BytesIO()
    with gzip.GzipFile(fileobj=compressed, mode="wb", compresslevel=_GZIP_LEVEL, mtime=0) as stream:
        for piece in _json_pieces(data):
            stream.write(piece.encode())
    return base64.b64encode(compressed.getbuffer()).decode()


def _json_pieces(value: object) -> Iterator[str]:
    """The text of a large front is many times its size, so long lists go a part at a time."""
    if isinstance(value, dict):
        yield "{"
        for number, (key, inner) in enumerate(value.items()):
            yield f"{',' if number else ''}{_json(str(key))}:"
            yield from _json_pieces(inner)
        yield "}"
    elif isinstance(value, list) and len(value) > _ITEMS_AT_ONCE:
        for start in range(0, len(value), _ITEMS_AT_ONCE):
            items = _json(value[start : start + _ITEMS_AT_ONCE])[1:-1]
            yield f"{',' if start else '['}{items}"
        yield "]"
    else:
        yield _json(value)


def stepped_table(table: Sequence[Floats], size: int) -> list[SteppedArray]:
    """Some arrays, each flattened and rounded to whole steps.

    The steps are as fine as a few megabytes allow. With the coarsest, a value is still right to
    within 1/1,000 of the largest in its array.

    Args:
        table: One of a page's tables of loads.
        size: Of the arrays of all its tables together.
    """
    digits_each = min(_LOAD_DIGITS / size, _MOST_DIGITS_EACH)
    steps = max(_LEAST_STEPS * 10 ** (digits_each - 1), _LEAST_STEPS)
    return [_stepped(array.ravel(), steps) for array in table]


def compact(values: Ints) -> NDArray[np.signedinteger]:
    """Whole numbers in the smallest type that holds them. A front has millions."""
    return values.astype(np.min_scalar_type(-1 - np.abs(values).max()))


def _stepped(values: Floats, steps: float) -> SteppedArray:
    largest = np.abs(values).max()
    step = float(f"{0.99 * largest / steps:.3g}") or 1  # short, and no coarser
    whole_steps = np.rint(values / step).astype(np.int64)
    return {"step": step, "differences": compact(np.diff(whole_steps, prepend=0))}
