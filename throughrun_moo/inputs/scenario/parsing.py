"""A scenario's TOML, checked against the schema, with each fault in plain words."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import ValidationError

from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.inputs.scenario.schema import FORMATS, ScenarioKeys
from throughrun_moo.inputs.tables.keys import Keys

_HEADERS = {
    "lines": '[lines."NAME"]',
    **{name: f"[[{name}]]" for name in ("links", "periods", "references")},
}
"""The tables whose headers are more than their names in brackets."""
_WANTED = {
    "int_type": "a whole number, without quotes",
    "float_type": "a number, without quotes",
    "finite_number": "a finite number",
    "column_name": "a heading in quotes, or a column's number",
    "links": 'a table headed [[links]] for each link, or "all"',
    "string_type": "text in quotes",
    "bool_type": "true or false, without quotes",
    "date_from_datetime_parsing": "a date such as 2026-01-31",
    "date_from_datetime_inexact": "a date such as 2026-01-31",
    "list_type": "a list in square brackets",
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
    "literal_error": "{expected}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "greater_than_equal": "a number of at least {ge}",
}


def parse(document: dict[str, Any], source: str, problems: Problems) -> ScenarioKeys:
    """The keys that are sound. The faulty ones become problems, and are left out where possible."""
    if (version := document.get("format", FORMATS[0])) not in FORMATS:
        raise InputError(
            f"{source}: format is {version!r}, and this version reads formats {FORMATS[0]} and "
            f"{FORMATS[-1]}. Upgrade throughrun-moo, or set format = {FORMATS[-1]}, without quotes."
        )
    try:
        return ScenarioKeys.model_validate(document)
    except ValidationError as error:
        faults = error.errors()
    for fault in faults:
        problems.add(f"{source}: {_explain(fault)}")
    # The files can still be checked, unless the fault is in the keys that say how to read them.
    faulty = {fault["loc"][0] for fault in faults}
    if faulty & {"stations", "demand", "periods", "hourly", "model", "links"}:
        problems.raise_any()
    sound = {key: value for key, value in document.items() if key not in faulty}
    if "lines" in faulty and isinstance(document["lines"], dict):
        # Without these, lines would seem to share track, and to disagree on it.
        sound["lines"] = {
            name: {"separate_track": True}
            for name, own in document["lines"].items()
            if isinstance(own, dict) and own.get("separate_track")
        }
    return ScenarioKeys.model_validate(sound)


def _explain(fault: Mapping[str, Any]) -> str:
    place = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in fault["loc"])[1:]
    if fault["type"] == "missing":
        return f"the key {place} is missing. Add it."
    if fault["type"] == "extra_forbidden":
        *path, key = fault["loc"]
        known = _keys_at(path)
        homes = [table for table in ScenarioKeys.model_fields if key in _keys_at([table])]
        if key in ScenarioKeys.model_fields:
            advice = " Move it to the top of the file, above the first [table]."
        elif homes:
            advice = f" It belongs under {_HEADERS.get(homes[0], f'[{homes[0]}]')}."
        else:
            advice = suggestion(key, known)
        return f"unknown key {place}.{advice or f' The keys here are {listing(known, 20)}.'}"
    wanted = _WANTED.get(fault["type"], "another value").format(**fault.get("ctx", {}))
    return f"{place} is {fault['input']!r}. Give {wanted}."


def _keys_at(path: list[str | int]) -> list[str]:
    keys: type[Keys] | None = ScenarioKeys
    for part in path:
        if keys and part in keys.model_fields:  # the other parts are list positions and line names
            keys = next(_tables_in(keys.model_fields[str(part)].annotation), None)
    return list(keys.model_fields) if keys else []


def _tables_in(annotation: Any) -> Iterator[type[Keys]]:
    if type(annotation) is type(Keys):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables_in(inner)
