"""Finds a scenario file, and reads its TOML."""

import os
import re
from pathlib import Path
from typing import Any

from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.inputs.scenario.pasted import parse_with_pasted
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import load
from throughrun_moo.inputs.tables.log import Log

_FILE_NAME = "scenario.toml"
_MAX_BYTES = 2**20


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


def locate(source: str) -> Path:
    """The file that a path or a bundled name means. A path comes first."""
    bundled = {file.parent.name: file for file in sorted(bundled_folder().glob(f"*/{_FILE_NAME}"))}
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
    content = load(path, _MAX_BYTES)
    found = encoding.detect(content)
    if found.guessed:
        log.note(
            f"{path} is not UTF-8, and is read as {found.name}. If that is wrong, save it as UTF-8."
        )
    try:
        text = content.decode(found.name).replace("\r\n", "\n").replace("\r", "\n")
        return parse_with_pasted(text.strip("\ufeff\x1a"), log)
    except (ValueError, RecursionError) as error:
        remedy = _remedy(content.decode(found.name, "replace"), str(error))
        raise InputError(f"{path} is not valid TOML: {error}. {remedy}") from None


def _remedy(text: str, error: str) -> str:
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
