"""Which of the three kinds an option of a comparison is, and what it is called."""

import re
from pathlib import Path
from typing import Literal

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.names import stem_of
from throughrun_moo.inputs.scenario.extending import read_layers
from throughrun_moo.inputs.scenario.file import bundled_scenarios, locate, scenario_at
from throughrun_moo.inputs.services.rows import has_service_columns
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import opened
from throughrun_moo.inputs.tables.log import Log

OptionKind = Literal["services", "result", "variant"]

_OPENING_BYTES = 2**16
_SCENARIO_KEY = re.compile(r"^\s*(extends\s*=|stations\s*[=.]|\[\s*stations\s*\])", re.MULTILINE)


def option_kind(place: str) -> OptionKind:
    """The content tells it. Where that is broken, the suffix says which reader explains the fault.

    Args:
        place: A file, a folder that holds scenario.toml, or a bundled name.
    """
    path = scenario_at(Path(place))
    if path is None and place in bundled_scenarios():
        return "variant"
    path = path or Path(place)
    with opened(path) as stream:
        opening = stream.read(_OPENING_BYTES)
    text = opening.decode(encoding.detect(opening).name, "replace").lstrip("\ufeff")
    suffix = path.suffix.casefold()
    if _SCENARIO_KEY.search(text.replace("\r", "\n")):
        return "variant"
    if text.lstrip().startswith("{") or suffix == ".json":
        return "result"
    faults: tuple[str, ...] = ()
    try:
        if opening and suffix != ".toml" and has_service_columns(path):
            return "services"
    except InputError as error:
        faults = error.problems  # it may be a table that is damaged
    raise InputError(
        *faults,
        f"{place} is no services table, saved result or variant. Give a table with the columns "
        "service, from, to, via, frequency and cars; or what a command printed with --json; or a "
        'TOML file that opens with extends = "scenario.toml".',
    )


def option_name(place: str) -> str:
    """That of its file, without the suffix. A scenario.toml goes by its folder."""
    return stem_of(scenario_at(Path(place)) or Path(place))


def is_variant_of(place: str, base: Path) -> bool:
    """Whether a scenario extends a file, itself or through others."""
    try:
        path = locate(place)
        layers = read_layers(path, Log(place, path.parent))
    except InputError:
        return False
    return base.resolve() in [layer.path.resolve() for layer in layers[1:]]
