"""Rows as 64-bit numbers, which are equal where the rows are.

The numbers differ from run to run. Two unlike rows among ten million share one about once in
400,000 runs.
"""

from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.types import Ints
from throughrun_moo.inputs.tables.table import Column

_ODD = np.uint64(0x9E3779B97F4A7C15)


def row_hashes(column: Column) -> Ints:
    """A number for each row's value, which is the same in every batch."""
    return np.fromiter(map(hash, column.raw), np.int64, len(column.raw))[column.codes]


def mixed(parts: Sequence[Ints]) -> Ints:
    """One well-scattered number for each row of several columns of numbers."""
    state = np.zeros(len(parts[0]), dtype=np.uint64)
    for part in parts:
        state = (state + part.astype(np.uint64) + np.uint64(1)) * _ODD
        state ^= state >> np.uint64(32)
        state *= _ODD
        state ^= state >> np.uint64(29)
    return state.view(np.int64)
