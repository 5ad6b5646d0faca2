"""Opens a file as a table. Its content tells its kind, whatever its name."""

import os
from collections.abc import Callable
from pathlib import Path

from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.tables.files import opened
from throughrun_moo.inputs.tables.formats.delimited import SAMPLE_BYTES, DelimitedTable
from throughrun_moo.inputs.tables.formats.omx import HDF5_MAGIC, open_omx
from throughrun_moo.inputs.tables.formats.parquet import PARQUET_MAGIC, ParquetTable
from throughrun_moo.inputs.tables.formats.workbooks import WORKBOOK_MAGIC, open_worksheet
from throughrun_moo.inputs.tables.table import InputTable, TableSpec


def open_table(
    spec: TableSpec, known: str, fits: Callable[[InputTable], int], taken: str | None = None
) -> InputTable:
    """The table that a scenario names.

    Args:
        spec: The scenario's keys for the file.
        known: Text with names that the file may hold. They can settle its encoding.
        fits: Rates a worksheet, where the scenario names none. The best above 0 is read.
        taken: A worksheet that is read for something else, and so cannot be meant.
    """
    key, keys = spec.key, spec.keys
    path = _path(spec)
    if os.path.isdir(path):  # noqa: PTH112
        sample = PARQUET_MAGIC
    else:
        with opened(path) as stream:
            sample = stream.read(SAMPLE_BYTES)
    if not sample.strip():
        raise InputError(f"{path} is empty. Fill it in, or name another file under {key}.")
    if sample.startswith(WORKBOOK_MAGIC):
        return open_worksheet(path, spec, fits, taken)
    if sample.startswith(HDF5_MAGIC):
        return open_omx(path, spec, fits)
    if keys.sheet is not None:
        raise InputError(f"{path} has no worksheets. Remove {key}.sheet = {keys.sheet!r}.")
    if sample.startswith(PARQUET_MAGIC):
        return ParquetTable(path, spec)
    return DelimitedTable(path, sample, known, spec)


def _path(spec: TableSpec) -> Path:
    log = spec.log
    if not spec.keys.file:
        raise InputError(f"{log.source}: {spec.key}.file is missing. Add it, with the file's path.")
    path = log.folder / spec.keys.file.replace("\\", "/")
    log.files.append(path)
    return path
