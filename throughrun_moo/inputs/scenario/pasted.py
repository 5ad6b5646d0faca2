"""Settings such as `demand.add_up = ["ticket"]`, which work wherever they are pasted.

Messages suggest them in this form. TOML alone would refuse one beside a [demand] table, or file
it under whichever table stands above it.
"""

import re
import tomllib
from typing import Any

from throughrun_moo.inputs.tables.keys import file_table
from throughrun_moo.inputs.tables.log import Log

_SETTING = re.compile(r"\s*(demand|stations)\.[\w.]+\s*=")
_TABLE = re.compile(r"\s*\[\[?\s*([\w\"'. -]+?)\s*\]\]?\s*(#.*)?")
_QUOTES = ('"""', "'''")

Document = dict[str, Any]


def parse_with_pasted(text: str, log: Log) -> Document:
    """A scenario's keys. Under [[periods]], a pasted setting is that period's own."""
    try:
        document = tomllib.loads(text)
        if not any(map(_is_misfiled, document.items())):
            return document
    except tomllib.TOMLDecodeError:
        pass
    rest, settings = _split(text)
    document = tomllib.loads(rest)
    for period, line in settings:
        home = document if period is None else document["periods"][period]
        if _merge(home, tomllib.loads(line)):
            log.note(f"{log.source}: {line.strip()} replaces a value that is set elsewhere in it.")
    return document


def _is_misfiled(entry: tuple[str, object]) -> bool:
    name, table = entry
    if isinstance(table, list):
        return name != "periods" and any(_is_misfiled((name, one)) for one in table)
    if not isinstance(table, dict):
        return False
    return bool(table.keys() & {"demand", "stations"}) or any(map(_is_misfiled, table.items()))


def _split(text: str) -> tuple[str, list[tuple[int | None, str]]]:
    """The text with the pasted lines left blank, and those lines with their period's number."""
    rest = []
    settings = []
    periods = 0
    in_period = in_text = False
    for line in text.split("\n"):
        if not in_text and (table := _TABLE.fullmatch(line)):
            in_period = table[1].split(".")[0] == "periods"
            periods += table[1] == "periods" and line.lstrip().startswith("[[")
        found = None if in_text else _SETTING.match(line)
        if found and _stands_alone(line):
            own = in_period and periods and found[1] == "demand"
            settings.append((periods - 1 if own else None, line))
            line = ""
        in_text ^= sum(line.count(quotes) for quotes in _QUOTES) % 2 == 1
        rest.append(line)
    return "\n".join(rest), settings


def _stands_alone(line: str) -> bool:
    try:
        tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _merge(home: Document, pasted: Document) -> bool:
    """Add the pasted keys, table by table. True if one replaced another value."""
    replaced = False
    for key, value in pasted.items():
        known = home.get(key)
        if isinstance(value, dict) and isinstance(table := file_table(known), dict):
            home[key] = table
            replaced |= _merge(table, value)
        else:
            home[key] = value
            replaced |= known is not None and str(known) != str(value)
    return replaced
