"""The largest inputs that are accepted, and the checks of a value against its kind and range."""

import reprlib
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, TypeVar

from throughrun_moo.domain.errors import InputError, Problems

MAX_LINES = 30
MAX_STATIONS = 600
MAX_STATIONS_PER_LINE = 150
"""In the paper's model."""
MAX_EXTRA_SERVICES = 8
MAX_CHANGES = 10
MAX_OPTIONS = 12
MAX_FREQUENCY = 120
MAX_FORMATIONS = 8
MAX_CARS = 40
MAX_PERIODS = 96
MAX_TIMETABLE_SIZE = 2_000_000
"""The stops of all the services of a plan, times the network's stations."""
MAX_TRIPS = 1e9
"""For one pair of stations."""
UNBOUNDED = 10**15
"""Where the only upper limit is that of the arithmetic."""
_Item = TypeVar("_Item")


def check_number(
    problems: Problems, name: str, value: object, low: float, high: float, *, whole: bool = False
) -> None:
    """Add a problem unless `value` is a number from `low` to `high`."""
    kind = Integral if whole else Real
    if isinstance(value, kind) and not isinstance(value, bool) and low <= value <= high:  # type: ignore[operator]
        return
    noun = "a whole number" if whole else "a number"
    span = f"from {low:,.12g} to {high:,.12g}"
    if high == UNBOUNDED and not (isinstance(value, Real) and not value <= high):
        span = f"of at least {low:g}"
    problems.add(f"{name} is {value!r}. Give {noun} {span}.")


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


_LEAST_SECONDS = 0.001


def check_time_limit(seconds: float | None) -> None:
    """Refuse a time limit that is no positive number. None stands for no limit."""
    problems = Problems()
    if seconds is not None:
        check_number(problems, "the time limit in seconds", seconds, _LEAST_SECONDS, UNBOUNDED)
    problems.raise_any()


USUAL_TIME_LIMIT = 10.0
"""Of the solver that seeks a network's timetable, in seconds."""
