"""A page's data in little room. `assets/start.js` and `assets/unpack.js` read it back."""

import base64
import gzip
import json
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

import numpy as np

from throughrun_moo.domain.types import Floats

_LOAD_DIGITS = 2_500_000
"""About how many digits all the loads of a page may take together."""
_MOST_DIGITS_EACH = 10
_LEAST_STEPS = 500
_GZIP_LEVEL = 6


class SteppedArray(TypedDict):
    """Values in whole steps. Neighbours are alike, so their differences compress well."""

    step: float
    differences: list[int]


def packed(data: Mapping[str, Any]) -> str:
    """JSON, compressed with gzip and written in base64. The same data gives the same text."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    compressed = gzip.compress(text.encode(), _GZIP_LEVEL, mtime=0)
    return base64.b64encode(compressed).decode()


def stepped_tables(tables: Sequence[Sequence[Floats]]) -> list[list[SteppedArray]]:
    """Tables of arrays, each flattened and rounded to whole steps.

    The steps are as fine as a few megabytes allow. With the coarsest, a value is still right to
    within 1/1,000 of the largest in its array.
    """
    count = sum(array.size for table in tables for array in table)
    digits_each = min(_LOAD_DIGITS / count, _MOST_DIGITS_EACH)
    steps = max(_LEAST_STEPS * 10 ** (digits_each - 1), _LEAST_STEPS)
    return [[_stepped(array.ravel(), steps) for array in table] for table in tables]


def _stepped(values: Floats, steps: float) -> SteppedArray:
    largest = np.abs(values).max()
    step = float(f"{0.99 * largest / steps:.3g}") or 1  # short, and no coarser
    whole_steps = np.rint(values / step).astype(np.int64)
    return {"step": step, "differences": np.diff(whole_steps, prepend=0).tolist()}
