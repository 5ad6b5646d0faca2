"""Merged cells that hold a count. Filled in, they could count it more than once."""

import numpy as np

from throughrun_moo.domain.types import Floats, Ints
from throughrun_moo.inputs.tables.table import Batch, Merge, Table


def copied_counts(
    table: Table, batch: Batch, column: int, counts: Floats, keys: Ints, counting: list[int]
) -> list[int]:
    """The rows whose count is that of a row above, about the same stations and time.

    Args:
        table: A worksheet. It is warned about any other merged count.
        batch: Some of its rows.
        column: The column of counts.
        counts: Each row's count in that column.
        keys: Each row's stations and time, a row of numbers each.
        counting: All the table's columns of counts.
    """
    copies = []
    for merge in table.merges:
        if column not in merge.columns:
            continue
        top, end = np.searchsorted(batch.numbers, [merge.rows.start, merge.rows.stop]).tolist()
        if not counts[top:end].any():
            continue
        below = [row for row in range(top + 1, end) if counts[row]]
        same = [row for row in below if np.array_equal(keys[row], keys[top])]
        copies += same
        if same != below or len(set(counting) & set(merge.columns)) > 1:
            warn_of_merged_count(table, merge)
    return copies


def warn_of_merged_count(table: Table, merge: Merge) -> None:
    """Warn once for each table."""
    table.log.warn(
        f"{table.place(merge.rows.start)}: merged cells hold a count, which is read for each of "
        "them. If it is their total, unmerge them and divide it.",
        topic=("merged count", table.name),
    )
