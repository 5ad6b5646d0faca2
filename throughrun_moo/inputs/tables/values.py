"""A column's values, compared as people mean them."""

from collections.abc import Mapping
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


def some_values(found: Mapping[str, T], wanted: str | None) -> dict[str, T]:
    """The entries that a list of values and FIRST..LAST ranges names. None names all."""
    if wanted is None:
        return dict(found)
    chosen = set[str]()
    for part in wanted.split(","):
        ends = sorted(value_order(end.strip()) for end in part.split("..", 1))
        inside = [name for name in found if ends[0] <= value_order(name) <= ends[-1]]
        if not inside:
            raise InputError(f"--values asks for {part!r}. The values are {listing(found, 40)}.")
        chosen.update(inside)
    return {name: value for name, value in found.items() if name in chosen}
