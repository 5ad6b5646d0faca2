"""Which model runs: the one rule, and the one list of what only the network model has.

A scenario that is built in code and one that is read from a file both ask here. To add a network
key, add a row to `NETWORK_KEYS`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from throughrun_moo.domain.track.line_pair import unlike_a_pair
from throughrun_moo.domain.track.lines import Line

ModelName = Literal["paper", "network"]
Owner = Literal["Scenario", "Network", "Line", "Station", "Operation", "Overrides"]


class NetworkKey(NamedTuple):
    """A setting that the paper's model does not have."""

    name: str
    table: Literal["top", "operation", "lines", "baseline", "references", "stations"]
    """Where a scenario file has it, unless it is a column of the station list."""
    owner: Owner | None
    """The class that has it as a field, if one does."""
    is_table: bool = False
    """Whether a file heads it in brackets."""
    is_flag: bool = False
    """Whether, in code, false or an empty list is as good as leaving it out."""
    only_at: int | None = None
    """The value that the paper's model lacks, if it has the key's other values."""

    @property
    def label(self) -> str:
        """How a message names it."""
        return self.name if self.only_at is None else f"{self.name} = {self.only_at}"

    def counts_in_file(self, value: object) -> bool:
        """Whether a file that gives this value uses the key. A false or faulty value does."""
        return self.only_at is None or value == self.only_at

    def counts_in_code(self, value: object) -> bool:
        """Whether a field with this value uses the key."""
        if self.is_flag:
            return bool(value)
        return value is not None and self.counts_in_file(value)


NETWORK_KEYS = (
    NetworkKey("links", "top", "Network"),
    NetworkKey("closed", "top", "Scenario", is_flag=True),
    NetworkKey("extra", "top", "Scenario", is_table=True),
    NetworkKey("crowding", "top", "Scenario", is_table=True),
    NetworkKey("change_penalty_min", "operation", "Operation"),
    NetworkKey("max_hold_min", "operation", "Operation"),
    NetworkKey("allowed_frequencies", "operation", "Operation"),
    NetworkKey("cycle_min", "operation", "Operation"),
    NetworkKey("lock", "operation", "Operation"),
    NetworkKey("max_turnbacks", "operation", "Operation"),
    NetworkKey("stop_min", "operation", "Operation"),
    NetworkKey("platform_tracks", "stations", "Station"),
    NetworkKey("allowed_frequencies", "lines", "Overrides"),
    NetworkKey("fixed", "lines", "Overrides", is_flag=True),
    NetworkKey("min_frequency", "lines", "Overrides", only_at=0),
    NetworkKey("separate_track", "lines", "Line", is_flag=True),
    NetworkKey("services", "baseline", None),
    NetworkKey("services", "references", None),
)


def choose_model(stated: ModelName | None, lines: Sequence[Line], keys: Sequence[str]) -> ModelName:
    """The model that is stated, or else the paper's wherever the lines and the keys fit it.

    Args:
        stated: The model that is asked for by name.
        lines: The scenario's.
        keys: Those in use that only the network model has.
    """
    if stated is not None:
        return stated
    return "network" if why_network(lines, keys) else "paper"


def why_network(lines: Sequence[Line], keys: Sequence[str]) -> str | None:
    """Why the paper's model does not fit these lines and network keys, or None if it does."""
    if reason := unlike_a_pair(lines):
        return reason
    keys = [*keys, *station_keys(lines)]
    return f"it sets {keys[0]}" if keys else None


def station_keys(lines: Sequence[Line]) -> list[str]:
    """The network keys that the stations of some lines use."""
    return network_keys_of("Station", [station for line in lines for station in line.stations])


def network_keys_of(owner: Owner, values: Sequence[object]) -> list[str]:
    """The network keys that any of these values use. They are all of the class `owner`."""
    return [
        key.label
        for key in NETWORK_KEYS
        if key.owner == owner and any(key.counts_in_code(getattr(v, key.name)) for v in values)
    ]


def network_keys_in(document: Mapping[str, Any]) -> list[str]:
    """The network keys in a scenario's TOML, which may be faulty, each with its place."""
    found = []
    for kind, place, table in _tables_of(document):
        keys = {key.name: key for key in NETWORK_KEYS if key.table == kind}
        # A line's keys are named in the file's order, and all others in the list's.
        for name in table if kind == "lines" else keys:
            if name in table and name in keys and keys[name].counts_in_file(table[name]):
                found.append(f"[{name}]" if keys[name].is_table else place + keys[name].label)
    return found


def _tables_of(document: Mapping[str, Any]) -> Iterator[tuple[str, str, Mapping[str, Any]]]:
    """The tables that may hold network keys: the kind of each, its place and its content."""
    yield "top", "", document
    yield "operation", "operation.", _table(document.get("operation"))
    for name, own in _table(document.get("lines")).items():
        yield "lines", f'lines."{name}".', _table(own)
    yield "baseline", "baseline.", _table(document.get("baseline"))
    for number, period in _numbered(document.get("periods")):
        yield "baseline", f"periods[{number}].baseline.", _table(period.get("baseline"))
    for number, reference in _numbered(document.get("references")):
        yield "references", f"references[{number}].", reference


def _table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _numbered(value: object) -> Iterable[tuple[int, dict[str, Any]]]:
    tables = value if isinstance(value, list) else []
    return enumerate(map(_table, tables), start=1)
