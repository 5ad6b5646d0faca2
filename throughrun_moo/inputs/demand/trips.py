"""Trips as counted from a file, and the reading of one count."""

from dataclasses import dataclass, field

from throughrun_moo.domain.checks import MAX_TRIPS
from throughrun_moo.domain.types import Floats
from throughrun_moo.inputs.tables.cells import Cell, is_gap, text
from throughrun_moo.inputs.tables.numbers import NumberReader


@dataclass
class Trips:
    """Totals over the selected data, not yet per hour."""

    matrix: Floats
    """Between the network's stations. The diagonal holds trips that ride no line."""
    dropped: float = 0
    """The trips of unknown stations."""
    unknown: list[str] = field(default_factory=list)
    hours: float = 1
    """How long the selection lasts, where a time window says so."""
    estimate: str = ""
    """How the matrix was estimated, if it was."""
    dropped_share: float = 0
    """Of all that the selection counts, what unknown stations have."""


def count(reader: NumberReader, value: Cell) -> float | None:
    """The trips in a cell, where a gap is none. None if it holds anything else."""
    if is_gap(value):
        return 0
    number = reader.read(value)
    return number if number is not None and 0 <= number <= MAX_TRIPS else None


def count_fault(reader: NumberReader, value: Cell) -> str:
    if reader.read(value) is None:
        return f"{text(value)[:60]!r} is not a number of trips. {reader.advice}"
    return f"{text(value)} trips is impossible. Give a number from 0 to {MAX_TRIPS:,.0f}."


def between_stations(matrix: Floats, unknown: list[str], hours: float = 1) -> Trips:
    """The trips of a matrix whose last row and column are for the `unknown` stations."""
    dropped = float(matrix[-1].sum() + matrix[:-1, -1].sum())
    share = dropped / matrix.sum() if dropped else 0
    return Trips(matrix[:-1, :-1], dropped, unknown, hours, dropped_share=share)
