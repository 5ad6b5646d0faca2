"""A pandas DataFrame as a table."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.tables.table import (
    BATCH_ROWS,
    Batch,
    Column,
    InputTable,
    TableSpec,
    place_in,
    series_column,
)

if TYPE_CHECKING:
    import pandas as pd


class FrameTable(InputTable):
    """An index that is more than row numbers counts as its first columns."""

    def __init__(self, frame: "pd.DataFrame", spec: TableSpec) -> None:
        import pandas as pd

        super().__init__("the demand DataFrame", "a DataFrame", spec)
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"demand is a {type(frame).__name__}. Give a pandas DataFrame.")
        labelled = any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index)
        square = set(map(str, frame.index[:5000])) == set(map(str, frame.columns))
        if labelled or square:
            names = [name or f"_{level}" for level, name in enumerate(frame.index.names)]
            frame = frame.rename_axis(names).reset_index(allow_duplicates=True)
        self._frame = frame

    def place(self, row: int, column: str | None = None) -> str:
        return place_in(self.name, row, column)  # there is no header row to count

    def iterate(self) -> Iterator[tuple[int, Sequence[object]]]:
        import pandas as pd

        yield 0, list(self._frame.columns)
        for number, row in enumerate(self._frame.itertuples(index=False), start=1):
            yield number, ["" if pd.isna(value) is True else value for value in row]

    def batches(self, start: int, width: int, columns: Sequence[int]) -> Iterator[Batch]:
        for first in range(max(start, 1), len(self._frame) + 1, BATCH_ROWS):
            part = self._frame.iloc[first - 1 : first - 1 + BATCH_ROWS]
            numbers = np.arange(first, first + len(part))
            yield Batch(numbers, {c: _column(part.iloc[:, c]) for c in columns})


def _column(series: "pd.Series[Any]") -> Column:
    try:
        return series_column(series)
    except (TypeError, NotImplementedError):  # its cells are lists, say
        return series_column(series.map(str))
