"""Many time stamps are parsed at once. That must equal parsing each alone."""

import datetime as dt

import numpy as np
import pytest

from throughrun_moo.inputs.tables.table import Column
from throughrun_moo.inputs.tables.times import MANY_STAMPS, Time, TimeReader


@pytest.mark.parametrize("rounds", [False, True])
@pytest.mark.parametrize(
    "spelling", ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S.%f", "%d/%m/%Y %H:%M:%S"]
)
def test_a_long_column_reads_as_its_cells_do(spelling, rounds):
    start = dt.datetime(2025, 8, 12, 23, 50)
    stamps = [f"{start + dt.timedelta(seconds=61.7 * n):{spelling}}" for n in range(MANY_STAMPS)]
    cells = [*stamps, "Total", "", "08:15", 8.0]
    reader = TimeReader(None, lambda: cells, rounds=rounds)
    together = reader.read_column(Column(cells, np.arange(len(cells))))
    alone = [reader.read(cell) or Time() for cell in cells]
    assert list(zip(*together, strict=True)) == alone
    assert alone[0] == Time(start.toordinal(), 23 * 3600 + 50 * 60)
