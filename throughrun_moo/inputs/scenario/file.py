"""Finds a scenario file, and reads its TOML.

Settings such as `demand.add_up = ["ticket"]` work wherever they are pasted, since messages suggest
them in this form. TOML alone would refuse one beside a [demand] table, or file it under whichever
table stands above it.
"""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import read_bytes
from throughrun_moo.inputs.tables.keys import file_table
from throughrun_moo.inputs.tables.log import Log

_FILE_NAME = "scenario.toml"
_MAX_BYTES = 2**20
_SETTING = re.compile(r"\s*(demand|stations)\.[\w.]+\s*=")
_TABLE = re.compile(r"\s*\[\[?\s*([\w\"'. -]+?)\s*\]\]?\s*(#.*)?")
_QUOTES = ('"""', "'''")

_Document = dict[str, Any]


def bundled_folder() -> Path:
    """Inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parents[2]
    return (
        package / "scenarios" if (package / "scenarios").is_dir() else package.parent / "scenarios"
    )


def scenario_at(place: Path) -> Path | None:
    """The scenario file that a path is, or holds."""
    # Unlike Path.is_file, this is quiet about impossible names.
    return next(filter(os.path.isfile, (place, place / _FILE_NAME)), None)


def bundled_scenarios() -> dict[str, Path]:
    """The file of each, by its name."""
    return {file.parent.name: file for file in sorted(bundled_folder().glob(f"*/{_FILE_NAME}"))}


def locate(source: str) -> Path:
    """The file that a path or a bundled name means. A path comes first."""
    bundled = bundled_scenarios()
    if path := scenario_at(Path(source)):
        return path
    if source in bundled:
        return bundled[source]
    raise InputError(
        f"{source}: there is no such scenario.{suggestion(source, bundled)} Give the path of a "
        f"TOML file, or a bundled name: {listing(bundled)}."
    )


def read_document(path: Path, log: Log) -> dict[str, Any]:
    """A scenario's TOML, in whichever encoding it was saved."""
    content = read_bytes(path, _MAX_BYTES, "Give the TOML file that names the tables.")
    found = encoding.detect(content)
    if found.guessed:
        log.note(
            f"{path} is not UTF-8, and is read as {found.name}. If that is wrong, save it as UTF-8."
        )
    try:
        text = content.decode(found.name).replace("\r\n", "\n").replace("\r", "\n")
        return _parse_with_pasted(text.strip("\ufeff\x1a"), log)
    except (ValueError, RecursionError) as error:
        remedy = _toml_remedy(content.decode(found.name, "replace"), str(error))
        raise InputError(f"{path} is not valid TOML: {error}. {remedy}") from None


def _toml_remedy(text: str, error: str) -> str:
    """Text copied from a page brings faults that are hard to see."""
    place = re.search(r"at line (\d+), column (\d+)", error)
    lines = re.split(r"\r\n?|\n", text.lstrip("\ufeff"))
    if place and int(place[1]) <= len(lines):
        rest = lines[int(place[1]) - 1][int(place[2]) - 1 :]
        if rest.startswith("```"):
            return "Remove the lines that start with ```."
        if rest[:1].isspace() and not rest[:1].isascii():
            return f"That is the special space {rest[0]!r}. Type a plain one in its place."
    return (
        "Write each line as key = value, with text in straight quotes, decimal points in numbers, "
        "and forward slashes in paths."
    )


def _parse_with_pasted(text: str, log: Log) -> _Document:
    """A scenario's keys. Under [[periods]], a pasted setting is that period's own."""
    try:
        document = tomllib.loads(text)
        if not any(map(_is_misfiled, document.items())):
            return document
    except tomllib.TOMLDecodeError:
        pass
    rest, settings = _take_out_pasted(text)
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


def _take_out_pasted(text: str) -> tuple[str, list[tuple[int | None, str]]]:
    """The text with the pasted lines left blank, and those lines with their period's number."""
    rest = []
    settings = []
    periods = 0
    in_period = in_text = False
    for line in text.split("\n"):
        if not in_text and (table := _TABLE.fullmatch(line)):
            in_period = table[1].split(".")[0] == "periods"
            if table[1] == "periods" and line.lstrip().startswith("[["):
                periods += 1
        found = None if in_text else _SETTING.match(line)
        if found and _stands_alone(line):
            own = in_period and periods and found[1] == "demand"
            settings.append((periods - 1 if own else None, line))
            line = ""
        if sum(line.count(quotes) for quotes in _QUOTES) % 2:
            in_text = not in_text
        rest.append(line)
    return "\n".join(rest), settings


def _stands_alone(line: str) -> bool:
    try:
        tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _merge(home: _Document, pasted: _Document) -> bool:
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
