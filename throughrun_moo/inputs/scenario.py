"""A scenario file and the files that it names, read into a `Scenario`."""

import os
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from throughrun_moo.domain.errors import InputError, Problems, listing, located, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.network import Network
from throughrun_moo.domain.operation import Operation, Overrides
from throughrun_moo.domain.plan import Plan
from throughrun_moo.domain.publisher import Publisher
from throughrun_moo.domain.scenario import Reference, Scenario
from throughrun_moo.domain.weights import Weights
from throughrun_moo.inputs import encoding, schema
from throughrun_moo.inputs.demand import read_demands
from throughrun_moo.inputs.files import load, opened
from throughrun_moo.inputs.log import Log
from throughrun_moo.inputs.selection import Query
from throughrun_moo.inputs.stations import read_network

if TYPE_CHECKING:
    import pandas as pd

_FILE_NAME = "scenario.toml"
_MAX_BYTES = 2**20


def bundled_folder() -> Path:
    """Inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return (
        package / "scenarios" if (package / "scenarios").is_dir() else package.parent / "scenarios"
    )


def load_scenario(
    path_or_name: str | os.PathLike[str], *, demand: "pd.DataFrame | None" = None
) -> Scenario:
    """Read a scenario file, a folder that holds scenario.toml, or a bundled scenario by name.

    `demand` stands in for the demand file, in any form that the file could have.
    """
    source = os.fspath(path_or_name)
    path = _locate(source)
    log, problems = Log(source, path.parent), Problems()
    keys = schema.parse(_document(path, log), source, problems)

    parts: dict[str, Any] = {}
    with problems.gather():
        parts["network"] = network = read_network(keys.stations, log, _names_in(keys.demand, log))
    with problems.gather(f"{source}, "):
        parts["operation"] = _operation(keys, parts.get("network"))
    with problems.gather(f"{source}, [weights]: "):
        parts["weights"] = _weights(keys.weights)
    with problems.gather(f"{source}, [baseline]: "):
        parts["baseline"] = _baseline(keys.baseline, parts.get("operation", Operation()))
    if "network" in parts:
        with problems.gather():
            parts["demand"] = read_demands([Query(keys.demand)], network, log, demand)[0][""]
        with problems.gather(f"{source}, "):
            parts["references"] = tuple(_reference(one, network) for one in keys.references)
    problems.raise_any()
    return Scenario(
        name=keys.name or path.stem,
        publisher=Publisher(**keys.gtfs.given()),
        notes=tuple(log.notes),
        readings=tuple(one.removeprefix(f"{path.parent}{os.sep}") for one in log.readings),
        files=(path, *dict.fromkeys(log.files)),
        source=source,
        **parts,
    )


def _locate(source: str) -> Path:
    bundled = {file.parent.name: file for file in sorted(bundled_folder().glob(f"*/{_FILE_NAME}"))}
    for path in (Path(source), Path(source, _FILE_NAME)):
        if os.path.isfile(path):  # noqa: PTH113 - this one is quiet about impossible names
            return path
    if source in bundled:
        return bundled[source]
    raise InputError(
        f"{source}: there is no such scenario.{suggestion(source, bundled)} Give the path of a "
        f"TOML file, or a bundled name: {listing(bundled)}."
    )


def _document(path: Path, log: Log) -> dict[str, Any]:
    content = load(path, _MAX_BYTES)
    found = encoding.detect(content)
    if found.guessed:
        log.note(
            f"{path} is not UTF-8, and is read as {found.name}. If that is wrong, save it as UTF-8."
        )
    try:
        text = content.decode(found.name).replace("\r\n", "\n").replace("\r", "\n")
        return tomllib.loads(text.strip("\ufeff\x1a"))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Write each line as key = value, with text in "
            "straight quotes, decimal points in numbers, and forward slashes in paths."
        ) from None


def _names_in(keys: schema.DemandKeys, log: Log) -> str:
    """The start of the demand file, if it is Unicode: its names can settle the station file's."""
    with suppress(InputError), opened(log.folder / keys.file) as stream:
        sample = stream.read(2**15)
        return encoding.decoded(sample, "utf-8") or encoding.decoded(sample, "utf-16") or ""
    return ""


def _operation(keys: schema.ScenarioKeys, network: Network | None) -> Operation:
    problems, lines, through = Problems(), [Overrides(), Overrides()], Overrides()
    names = [line.name for line in network.lines] if network else []
    sides = {name_key(name): side for side, name in enumerate(names)}
    for name, own in keys.lines.items():
        with problems.gather(f'[lines."{name}"]: '):
            overrides = Overrides(**own.given())
            if name_key(name) in sides:
                lines[sides.pop(name_key(name))] = overrides
            elif network:
                raise InputError(
                    f"no line has this name, or it has a table already.{suggestion(name, names)} "
                    f"Give at most one table for each of {listing(names)}."
                )
    with problems.gather("[through]: "):
        through = Overrides(**keys.through.given())
    with problems.gather("[operation]: "):
        operation = Operation(**keys.operation.given(), lines=tuple(lines), through=through)
    problems.raise_any()
    return operation


def _weights(keys: schema.WeightKeys) -> Weights:
    given = keys.given()
    if missing := [name for name in Weights._fields if given and name not in given]:
        raise InputError(
            f"there is no weight for {listing(missing)}. Give all four; 0 ignores one."
        )
    return Weights.scaled(Weights(**given))


def _baseline(keys: schema.BaselineKeys, operation: Operation) -> Plan | None:
    if keys.frequencies is None:
        if keys.formations is not None:
            raise InputError("frequencies is missing. Give today's trains an hour, as in [19, 22].")
        return None
    if keys.formations is None and any(len(r.formations) > 1 for r in operation.rules[:2]):
        raise InputError("formations is missing. Give today's cars per train, as in [6, 6].")
    return Plan.of(
        keys.frequencies, None, keys.formations or [r.formations[0] for r in operation.rules[:2]]
    )


def _reference(keys: schema.ReferenceKeys, network: Network) -> Reference:
    with located(f"reference {keys.name!r}: "):
        through = network.through_route(*keys.through) if keys.through else None
        weights = None if keys.weights is None else Weights.scaled(keys.weights)
        plan = Plan.of(keys.frequencies, through, keys.cars)
    printed = keys.printed.given()
    if {"wait_h", "transfer_h"} <= printed.keys():
        printed.setdefault("time_h", printed["wait_h"] + printed["transfer_h"])
    return Reference(keys.name, plan, weights, printed)
