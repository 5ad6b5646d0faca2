"""CSV, TSV and their kin."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, cast

import numpy as np

from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import MAX_STREAMED_BYTES, opened, too_large
from throughrun_moo.inputs.tables.table import (
    BATCH_ROWS,
    Batch,
    Column,
    InputTable,
    TableSpec,
    series_column,
)

if TYPE_CHECKING:
    import pandas as pd

SAMPLE_BYTES = 2**20
_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", "，": "wide commas"}


class DelimitedTable(InputTable):
    """Bytes that the encoding cannot decode are a fault only in the cells that are used."""

    delimiter: str

    def __init__(self, path: Path, sample: bytes, known: str, spec: TableSpec) -> None:
        with located(f"{path}: "):
            found = encoding.detect(sample, spec.keys.encoding, known)
        text = sample.decode(found.name, "replace")
        if "\0" in text or (len(sample) == SAMPLE_BYTES and not re.search(r"[\r\n]", text)):
            raise InputError(f"{path} is not a table. Save it as CSV, xlsx, xls or Parquet.")
        self._path = path
        self._encoding = found.name
        self.delimiter = _delimiter(text)
        kind = f"{found.name} text with {_DELIMITERS[self.delimiter]}"
        super().__init__(str(path), kind, spec)
        if found.guessed:
            example = re.search(r'[^,;\t|"\r\n]*[^\x00-\x7f][^,;\t|"\r\n]*', text[:50_000])
            remedy = f"set {self.key}.encoding" if self.has_keys else "save it as UTF-8"
            self.log.note(
                f"{path} is not UTF-8, and is read as {found.name}"
                + (f", which gives {example[0][:40]!r}" if example else "")
                + f". If that is wrong, {remedy}."
            )

    def iterate(self) -> Iterator[tuple[int, Sequence[object]]]:
        with self._text() as text:
            yield from enumerate(self._split(text))

    def batches(self, start: int, width: int, columns: Sequence[int]) -> Iterator[Batch]:
        # One more column catches the cells beyond the header.
        for batch in self._parse(start, width, [*columns, width]):
            beyond = batch.columns.pop(width)
            for code, value in enumerate(beyond.values):
                if value != "":
                    raise InputError(self.overlong(_first_row(batch, beyond, code), value))
            yield batch

    def require_text(self, number: int, cells: Iterable[object]) -> None:
        for value in cells:
            if stray := encoding.stray_bytes(str(value)):
                raise InputError(
                    f"{self.place(number)} is not all {self._encoding} text: it has the bytes "
                    f"{stray[:10].hex(' ')}. {self._encoding_remedy}"
                )

    def require_text_columns(self, batch: Batch) -> None:
        for column in batch.columns.values():
            joined = "".join(map(str, column.raw))
            if joined.isascii() or not encoding.stray_bytes(joined):
                continue
            code = next(n for n, one in enumerate(column.raw) if encoding.stray_bytes(str(one)))
            self.require_text(_first_row(batch, column, code), [column.raw[code]])

    @property
    def _encoding_remedy(self) -> str:
        if not self.has_keys:
            return "Save it as UTF-8."
        return f"Save it as UTF-8, or name its encoding with {self.key}.encoding."

    def _parse(self, start: int, width: int, columns: Sequence[int]) -> Iterator[Batch]:
        import pandas as pd

        if len(self.delimiter.encode()) == 1:  # else it is beyond pandas' fast parser
            with suppress(pd.errors.ParserError):
                for frame in self._frames(start, width):
                    numbers = np.arange(start, start + len(frame))
                    yield Batch(numbers, {c: series_column(frame[c]) for c in columns})
                    start += len(frame)
                return
        # The slow reader takes ragged rows, and can say where a fault is.
        yield from super().batches(start, width, columns)

    def _frames(self, start: int, width: int) -> Iterator["pd.DataFrame"]:
        import pandas as pd

        with self._text() as text, warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.ParserWarning)
            list(islice(self._split(text), start))
            for frame in pd.read_csv(
                text,
                sep=self.delimiter,
                names=range(width + 1),
                index_col=False,
                dtype=object,  # as categories, 007 and 1.234 would become numbers
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
                chunksize=max(min(BATCH_ROWS, 8 * BATCH_ROWS // width), 1),
            ):
                if len(frame):
                    yield frame
                if cast("IO[bytes]", text.buffer).tell() > MAX_STREAMED_BYTES:
                    raise too_large(self.name, MAX_STREAMED_BYTES)

    def _split(self, text: io.TextIOWrapper) -> Iterator[list[str]]:
        return csv.reader(text, delimiter=self.delimiter, skipinitialspace=True)

    @contextmanager
    def _text(self) -> Iterator[io.TextIOWrapper]:
        with (
            opened(self._path) as stream,
            io.TextIOWrapper(stream, self._encoding, encoding.KEEP_STRAY_BYTES) as text,
        ):
            try:
                yield text
            except UnicodeError as error:
                raise InputError(
                    f"{self.name} is not {self._encoding} text ({error}). {self._encoding_remedy}"
                ) from None
            except csv.Error as error:
                raise InputError(
                    f"{self.name} cannot be split into cells ({error}). Look for a quotation "
                    "mark that is never closed."
                ) from None


def _first_row(batch: Batch, column: Column, code: int) -> int:
    return int(batch.numbers[(column.codes == code).argmax()])


def _delimiter(text: str) -> str:
    """The one that splits most rows into the same number of cells."""
    lines = [line[:20_000] for line in re.split(r"\r\n|\r|\n", text, maxsplit=80)[:80]]

    def agreement(delimiter: str) -> tuple[int, bool, int]:
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines
        )
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
        return count, delimiter != ",", width  # commas also stand in names and numbers

    return max(_DELIMITERS, key=agreement)
