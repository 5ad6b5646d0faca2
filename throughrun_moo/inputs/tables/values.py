"""A column's values, compared as people mean them."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from throughrun_moo.domain.errors import InputError, listing
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.numbers import parse

T = TypeVar("T")


def value_key(value: Cell) -> float | str:
    """Equal for 8, 8.0 and "08", and for names that differ in case or spacing."""
    number = parse(value, ".")
    return name_key(text(value)) if number is None else number


def value_order(value: object) -> tuple[bool, float | str]:
    key = value_key(str(value))
    return isinstance(key, str), key


def value_list(wanted: object) -> list[str]:
    """The parts of --values, or of a list in its place. An empty list has one empty part."""
    if isinstance(wanted, str) or not isinstance(wanted, Iterable):
        return str(wanted).split(",")
    return list(map(str, wanted)) or [""]


def some_values(found: Mapping[str, T], wanted: object) -> dict[str, T]:
    """The entries that some values and FIRST..LAST ranges name. None names all.

    Args:
        found: By value.
        wanted: A list, or text with commas between them.
    """
    if wanted is None:
        return dict(found)
    chosen = set[str]()
    for part in [wanted] if isinstance(wanted, str) and wanted in found else value_list(wanted):
        ends = [part] if part in found else part.split("..", 1)
        keys = [value_order(end.strip()) for end in ends]
        inside = [name for name in found if min(keys) <= value_order(name) <= max(keys)]
        if not inside:
            raise InputError(f"--values asks for {part!r}. The values are {listing(found, 40)}.")
        chosen.update(inside)
    return {name: value for name, value in found.items() if name in chosen}
