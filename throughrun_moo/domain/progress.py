"""How long work tells its caller what share of it is done."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Hears the share that is done, from 0 to 1."""


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """Progress that fills one part of the whole, which runs from 0 to 1."""
    if progress is None:
        return None
    return lambda share: progress(start + (end - start) * share)
