"""Checks that a scenario built in code is made of the right kinds of value."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from throughrun_moo.domain.errors import InputError

_Item = TypeVar("_Item")


def require_kind(name: str, value: object, kind: type, remedy: str = "") -> None:
    """Refuse an argument of another class.

    Args:
        name: What the error calls the argument.
        value: Its value.
        kind: The class that it must have.
        remedy: What to give, where the name of that class does not say it.
    """
    if not isinstance(value, kind):
        remedy = remedy or f"{kind.__name__}(...)"
        raise InputError(f"{name} is {reprlib.repr(value)}. Give {remedy}.")


def require_flag(name: str, value: object) -> None:
    """Refuse all but True and False. Text such as "no" would count as true."""
    if value not in (True, False):
        raise InputError(f"{name} is {value!r}. Give True or False.")


def tuple_of(name: str, values: Any, kind: type[_Item]) -> tuple[_Item, ...]:
    """An argument that must be a list of one class, as a tuple.

    Args:
        name: What the error calls the argument.
        values: Its value.
        kind: The class of each item.
    """
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{name} is {reprlib.repr(values)}. Give a list of {kind.__name__}.")
    items = tuple(values)
    for item in items:
        if not isinstance(item, kind):
            raise InputError(f"{name} holds {reprlib.repr(item)}. Give a list of {kind.__name__}.")
    return items
