"""Open Matrix (OMX) files: HDF5 with matrices under /data and their zones under /lookup."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.files import seekable
from throughrun_moo.inputs.tables.keys import setting
from throughrun_moo.inputs.tables.table import (
    MAX_LOADED_CELLS,
    InputTable,
    TableSpec,
    too_many_cells,
)

HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"


class OmxTable(InputTable):
    """One matrix, with the zones of one lookup along its top and down its side."""

    def __init__(
        self, name: str, kind: str, zones: list[object], values: Any, spec: TableSpec
    ) -> None:
        super().__init__(name, kind, spec)
        self._zones = zones
        self._values = values

    def iterate(self) -> Iterator[tuple[int, Sequence[object]]]:
        yield 0, ["", *self._zones]
        for number, (zone, row) in enumerate(zip(self._zones, self._values, strict=True), start=1):
            yield number, [zone, *row.tolist()]


def open_omx(path: Path, spec: TableSpec, fits: Callable[[InputTable], int]) -> InputTable:
    """The matrix that `sheet` names, with the lookup that `columns.station` names.

    Either may go unnamed where only one can be meant.
    """
    try:
        import h5py
    except ImportError:
        raise InputError(
            f"{path} is an OMX file, which needs the extra 'omx'. Install throughrun-moo[omx], "
            "or export the matrix as CSV."
        ) from None
    source = seekable(path, HDF5_MAGIC)
    try:
        with h5py.File(source, "r") as file:
            matrices = _arrays(file, "data")
            matrix = _matrix_name(path, list(matrices), spec)
            name = f"{path}, matrix {matrix!r}"
            values = _square(name, matrices[matrix])
            lookups = {
                lookup: [_zone(zone) for zone in zones[()].tolist()]
                for lookup, zones in _arrays(file, "lookup").items()
                if zones.shape == (len(values),)
            }
    except (OSError, KeyError, RuntimeError) as error:
        raise InputError(
            f"{path} cannot be read as OMX ({error}). Export it again, with zlib or no compression."
        ) from None
    if not lookups:
        spec.log.note(f"{path} has no lookup, so its zones are numbered from 1.")
        return OmxTable(name, "OMX", list(range(1, len(values) + 1)), values, spec)
    tables = {
        lookup: OmxTable(name, f"OMX with the lookup {lookup!r}", zones, values, spec)
        for lookup, zones in lookups.items()
    }
    return _choose_lookup(path, tables, spec, fits)


def _arrays(file: Any, group: str) -> dict[str, Any]:
    """Only those stored in the file itself: HDF5 can also link to other files."""
    import h5py

    def is_own(parent: Any, name: str, kind: type) -> bool:
        link = parent.get(name, getlink=True)
        return isinstance(link, h5py.HardLink) and isinstance(parent[name], kind)

    if not is_own(file, group, h5py.Group):
        return {}
    return {n: file[group][n] for n in file[group] if is_own(file[group], n, h5py.Dataset)}


def _matrix_name(path: Path, names: list[str], spec: TableSpec) -> str:
    key, keys = spec.key, spec.keys
    if not names:
        raise InputError(f"{path} is HDF5, but has no matrix under /data. Export it as OMX.")
    if keys.sheet is None and len(names) == 1:
        return names[0]
    for name in names:
        if keys.sheet is not None and name_key(name) == name_key(keys.sheet):
            return name
    fault = "has several matrices."
    if keys.sheet is not None:
        fault = f"has no matrix {keys.sheet!r}.{suggestion(keys.sheet, names)}"
    example = setting(f"{key}.sheet", names[0])
    raise InputError(f"{path} {fault} Choose from {listing(names, 40)}, as in {example}.")


def _square(name: str, matrix: Any) -> Any:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "iuf":
        raise InputError(
            f"{name} holds {matrix.dtype} in the shape {matrix.shape}. Give a square of numbers."
        )
    if matrix.size > MAX_LOADED_CELLS:
        raise too_many_cells(name)
    return np.asarray(matrix)


def _zone(zone: object) -> object:
    return zone.decode("utf-8", "replace") if isinstance(zone, bytes) else zone


def _choose_lookup(
    path: Path, tables: dict[str, OmxTable], spec: TableSpec, fits: Callable[[InputTable], int]
) -> InputTable:
    key, keys = spec.key, spec.keys
    fitting = [lookup for lookup, table in tables.items() if fits(table)] or list(tables)[:1]
    named = [name_key(str(name)) for name in keys.columns.get("station", ())]
    chosen = [lookup for lookup in tables if name_key(lookup) in named] if named else fitting
    if len(chosen) != 1:
        example = setting(f"{key}.columns", {"station": fitting[0]})
        raise InputError(
            f"{path} has the lookups {listing(tables)}. Say which names the stations, as in "
            f"{example}."
        )
    return tables[chosen[0]]
