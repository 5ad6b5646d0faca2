"""A scenario file that `extends` another, as one document.

Tables merge key by key, links add, and every other value replaces the base's. The paths that a base
states are rewritten, so that all start from the folder of the file that was asked for.
"""

import os
from pathlib import Path
from typing import Any, NamedTuple

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.inputs.scenario.file import bundled_scenarios, read_document, scenario_at
from throughrun_moo.inputs.scenario.schema import keys_at, require_format, require_sound_base
from throughrun_moo.inputs.tables.keys import FileKeys, file_table
from throughrun_moo.inputs.tables.log import Log

_Document = dict[str, Any]
_Place = tuple[str | int, ...]
"""The keys and the positions in lists that lead to a value."""

_MOST_FILES = 50


class Layer(NamedTuple):
    """One file, with all that it takes from its bases."""

    path: Path
    document: _Document


def read_layers(path: Path, log: Log) -> list[Layer]:
    """A scenario file, and then each that it extends in turn.

    Args:
        path: The file that was asked for.
        log: Has its folder, and takes the notes.
    """
    paths = [path]
    documents = [read_document(path, log)]
    folder = Path()  # that of the last file, seen from the first's
    while "extends" in documents[-1]:
        require_format(documents[-1], str(paths[-1]))
        link = _base_of(paths[-1], documents[-1].pop("extends"))
        paths.append(paths[-1].parent / link)
        _require_no_cycle(paths)
        own = read_document(paths[-1], log)
        require_sound_base(own, str(paths[-1]))
        folder /= link.parent
        documents.append(_rebased(own, folder))

    layers = [Layer(paths.pop(), documents.pop())]
    for file, own in zip(paths[::-1], documents[::-1], strict=True):
        notes: list[str] = []
        layers.insert(0, Layer(file, _merged(layers[0].document, own, (), notes)))
        for note in notes:
            log.note(f"{file}: {note}")
    return layers


def _base_of(path: Path, named: object) -> Path:
    """The file that `extends` names, as a path from the folder of the file that names it."""
    bundled = bundled_scenarios()
    if isinstance(named, str) and named:
        link = Path(named.replace("\\", "/"))
        if found := scenario_at(path.parent / link):
            return link if found == path.parent / link else link / found.name
        if named in bundled:
            return bundled[named]
    raise InputError(
        f"{path}: extends is {named!r}, and there is no such scenario. Give the path of a TOML "
        f"file from this one's folder, or a bundled name: {listing(bundled)}."
    )


def _require_no_cycle(paths: list[Path]) -> None:
    *earlier, last = map(os.path.realpath, paths)
    if last in earlier:
        cycle = " extends ".join(map(str, paths[earlier.index(last) :]))
        raise InputError(
            f"{paths[-2]}: extends goes round in a cycle: {cycle}. Remove extends from the file "
            "that is meant as the base."
        )
    if len(paths) > _MOST_FILES:
        raise InputError(f"{paths[0]} extends more than {_MOST_FILES} files in a row. Join some.")


def _names_a_file(place: _Place) -> bool:
    keys = keys_at(place)
    if keys is None or not issubclass(keys, FileKeys):
        return False
    parent = keys_at(place[:-1])
    return parent is not None and place[-1] in parent.model_fields


def _rebased(value: Any, folder: Path, place: _Place = ()) -> Any:
    """With `folder` before every path in it."""
    if isinstance(value, list):
        return [_rebased(one, folder, (*place, number)) for number, one in enumerate(value)]
    if isinstance(value, dict):
        return {key: _rebased(one, folder, (*place, key)) for key, one in value.items()}
    if value and _names_a_file(place[:-1] if place[-1] == "file" else place):
        return (folder / value.replace("\\", "/")).as_posix()
    return value


def _merged(base: Any, own: Any, place: _Place, notes: list[str]) -> Any:
    """A value of the variant over the same of its base. `notes` hears of keys that are lost."""
    if place == ("links",):
        if isinstance(own, list) and isinstance(base, list):
            return own + base  # so that a message numbers them as the variant does
        return base if base == "all" and isinstance(own, list) else own
    if _names_a_file(place):
        base = file_table(base)
        if isinstance(own, str) and (lost := [key for key in base or () if key != "file"]):
            name = ".".join(map(str, place))
            notes.append(
                f"{name} is a file's name alone, so the base's {listing(lost)} under it are not "
                f"used. To keep them, set {name}.file instead."
            )
    if not (isinstance(base, dict) and isinstance(own, dict)):
        return own
    if place == ("baseline",) and own and ("services" in own) != ("services" in base):
        return own  # a table and a list of frequencies cannot be mixed
    return base | {key: _merged(base.get(key), own[key], (*place, key), notes) for key in own}
