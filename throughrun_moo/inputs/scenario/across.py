"""Demand across a column's values, such as its dates: which values, and their mean."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from throughrun_moo.domain.demand import Demand, Spread, Values, count_words
from throughrun_moo.domain.errors import InputError, argument, listing
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.numbers import value_order

_Entry = TypeVar("_Entry")
_MOST_NAMED = 4


def mean_demands(
    found: Sequence[Mapping[str, Demand]],
    periods: Sequence[str],
    column: str,
    wanted: Values,
    log: Log,
) -> list[Demand | None]:
    """Means that all spread over the same values. A period without rows on any of them has none.

    Args:
        found: For each period, or for the one demand: the demand under each value.
        periods: Their names, if there are any.
        column: The heading of the values.
        wanted: Narrows them.
        log: Hears of the values that a period lacks.
    """
    every = sorted({value for by_value in found for value in by_value}, key=value_order)
    values = list(some_values(dict.fromkeys(every), wanted))
    lacking = []
    means: list[Demand | None] = []
    for number, by_value in enumerate(found):
        absent = [value for value in values if value not in by_value]
        if absent == values:
            means.append(None)
            continue
        lacking += [f"{periods[number]} on {value}" for value in absent]
        some = next(iter(by_value.values()))
        empty = replace(some, trips=np.zeros_like(some.trips), dropped=0)
        demands = {value: by_value.get(value, empty) for value in values}
        mean = dated(Demand.mean(list(demands.values())), column, mean_words(column, values))
        means.append(replace(mean, spread=Spread(column, demands)))
    if lacking:
        log.note(f"These have no rows, and count as having no trips: {listing(lacking)}.")
    return means


def some_values(found: Mapping[str, _Entry], wanted: object) -> dict[str, _Entry]:
    """The entries that some values and FIRST..LAST ranges name. None names all.

    Args:
        found: By value.
        wanted: A list, or text with commas between them.
    """
    if wanted is None:
        return dict(found)
    chosen = set[str]()
    is_one_value = isinstance(wanted, str) and wanted in found  # even if it holds a comma
    for part in [str(wanted)] if is_one_value else value_list(wanted):
        ends = [part] if part in found else part.split("..", 1)
        keys = [value_order(end.strip()) for end in ends]
        inside = [name for name in found if min(keys) <= value_order(name) <= max(keys)]
        if not inside:
            raise InputError(
                f"{argument('values')} asks for {part!r}. The values are {listing(found, 40)}."
            )
        chosen.update(inside)
    return {name: value for name, value in found.items() if name in chosen}


def value_list(wanted: object) -> list[str]:
    """The parts of a list, or of text with commas. An empty list has one empty part."""
    if isinstance(wanted, str) or not isinstance(wanted, Iterable):
        return str(wanted).split(",")
    return list(map(str, wanted)) or [""]


def mean_words(column: str, values: Sequence[str]) -> str:
    """Such as `Date 2025-08-13`, or `the mean of 2 dates (2025-08-13, 2025-08-14)`."""
    if len(values) == 1:
        return f"{column} {values[0]}"
    named = ", ".join(values) if len(values) <= _MOST_NAMED else f"{values[0]} to {values[-1]}"
    return f"the mean of {count_words(column, values)} ({named})"


def dated(demand: Demand, column: str, words: str) -> Demand:
    """With a note of what it is of, since it is shown beside the figures of single values."""
    return demand.noted(f"Figures that name no {column} are for {words}.")
