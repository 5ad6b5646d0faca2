"""Where on the two lines each station named in the demand belongs."""

from collections.abc import Iterable

from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.network import Network
from throughrun_moo.inputs.tables.cells import Cell, text
from throughrun_moo.inputs.tables.headers import STATION, best_header, records, require_roles
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.sources import open_table
from throughrun_moo.inputs.tables.table import Table, at

MAX_GATEWAY_ROWS = 3_000
_MOST_UNKNOWN_SHOWN = 8
_VOCABULARY = {"station": STATION, "gateway": r"gateway(station)?|via|(换乘|接入|入口)(车?站)?"}


class StationIndex:
    """The network's stations, numbered as in a demand matrix, and after them those elsewhere."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.names: list[str] = []
        self.gateways: list[int] = []
        """For each place, the station of the network where its trips join."""
        self._numbers: dict[str, int] = {}
        self._codes: dict[str, set[int]] = {}
        for number, name in enumerate(network.names):
            self._add(name, number)

    @property
    def known_text(self) -> str:
        return " ".join(self.names)

    def find(self, value: Cell) -> int | None:
        key = name_key(text(value))
        if key in self._numbers:
            return self._numbers[key]
        alike = self._codes.get(key.lstrip("0"), ()) if key.isdigit() else ()
        return min(alike) if len(alike) == 1 else None  # spreadsheets turn 007 into 7

    def unknown(self, found: Iterable[tuple[str, str]]) -> InputError:
        """The error for names that are nowhere, each given with where it stands."""
        listed = list(found)
        problems = [
            f"{place}: {name!r} is not a station of these lines.{suggestion(name, self.names)}"
            if name
            else f"{place}: the station is missing. Name it in every row; unmerge any cells."
            for name, place in listed[:_MOST_UNKNOWN_SHOWN]
        ]
        if rest := [name for name, _ in listed[_MOST_UNKNOWN_SHOWN:]]:
            problems[-1] += f" Nor are {listing(rest)}."
        problems[-1] += (
            " Correct the spelling, list stations elsewhere in the network in demand.gateways, "
            "or set demand.drop_unknown = true."
        )
        return InputError(*problems)

    def read_gateways(self, keys: FileKeys, log: Log) -> None:
        def fits(sheet: Table) -> bool:
            return len(best_header(sheet, _VOCABULARY).roles) == 2

        table = open_table("demand.gateways", keys, log, self.known_text, fits)
        header = best_header(table, _VOCABULARY)
        require_roles(table, header, *_VOCABULARY)
        columns = [header.column(role, table) for role in _VOCABULARY]
        rows, size, problems = records(table, header), len(self.network.names), Problems()
        if len(rows) > MAX_GATEWAY_ROWS:
            raise InputError(
                f"{table.name} has {len(rows):,} rows. List at most {MAX_GATEWAY_ROWS:,}."
            )
        for number, row in rows:
            name, gateway = (text(at(row, column)) for column in columns)
            place, entry = self._numbers.get(name_key(name)), self.find(gateway)
            if not name or not gateway:
                log.note(
                    f"{table.place(number)}: {name or gateway!r} has no pair, and is left out."
                )
            elif entry is None or entry >= size:
                problems.add(
                    f"{table.place(number)}: the gateway {gateway!r} is on neither line."
                    f"{suggestion(gateway, self.network.names)} Name the station where trips from "
                    f"{name!r} join the two lines."
                )
            elif place is None:
                self._add(name, entry)
            elif self.gateways[place] != entry:
                clash = "is on the lines itself" if place < size else "has another gateway already"
                problems.add(f"{table.place(number)}: {name!r} {clash}. Remove this row.")
        problems.raise_any()
        log.readings.append(
            f"{table.name}: {table.kind}; {len(self.names) - size} stations elsewhere."
        )

    def _add(self, name: str, gateway: int) -> None:
        key = name_key(name)
        self._numbers[key] = len(self.names)
        if key.isdigit():
            self._codes.setdefault(key.lstrip("0"), set()).add(len(self.names))
        self.names.append(name)
        self.gateways.append(gateway)
