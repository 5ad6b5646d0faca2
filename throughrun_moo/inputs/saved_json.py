"""A saved result's bytes as JSON, in which every number fits a float."""

import json
import math
import reprlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import MAX_STREAMED_BYTES, opened, read_bytes

_OPENING_BYTES = 2**16


def read_json(path: Path, remedy: str) -> Any:
    """It may be as large as a front is. A long table, given by mistake, is not read to its end.

    Args:
        path: The file.
        remedy: What to say if it is too large, or is no JSON.
    """
    with opened(path) as stream:
        opening = stream.read(_OPENING_BYTES)
    may_be_json = b"{" in opening
    content = read_bytes(path, MAX_STREAMED_BYTES, remedy) if may_be_json else opening
    try:
        # A shell's redirection may have written UTF-16 or a code page.
        text = content.decode(encoding.detect(content).name).strip("\ufeff\x1a")
        return _parsed(text, path)
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error}). {remedy}") from None


def _parsed(text: str, path: Path) -> Any:
    """Python would take numbers that no float holds, and fail on them much later."""
    unfit = []

    def number(kind: Callable[[str], float], digits: str) -> Any:
        if math.isfinite(float(digits)):
            return kind(digits)
        unfit.append(digits)
        return digits

    document = json.loads(
        text,
        parse_int=partial(number, int),
        parse_float=partial(number, float),
        parse_constant=partial(number, float),
    )
    if unfit:
        place = next((place for place, value in _leaves(document) if value == unfit[0]), "")
        raise InputError(
            f"{path}: {place.lstrip('.') or 'a value'} is {reprlib.repr(unfit[0])}, which is too "
            "large for a number, or is none. Mend it, or save the result again."
        )
    return document


def _leaves(value: object, place: str = "") -> Iterator[tuple[str, object]]:
    """Each plain value, with its place, such as `.plans[0].time_h`."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, f"{place}.{key}")
    elif isinstance(value, list):
        for number, inner in enumerate(value):
            yield from _leaves(inner, f"{place}[{number}]")
    else:
        yield place, value
