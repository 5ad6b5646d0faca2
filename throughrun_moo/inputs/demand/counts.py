"""Entry and exit counts, from one table or two, as trips."""

import numpy as np

from throughrun_moo.domain.errors import InputError, listing, located
from throughrun_moo.inputs.demand.balance import balance
from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.demand.station_index import StationIndex
from throughrun_moo.inputs.demand.tally import Totals
from throughrun_moo.inputs.demand.trips import Trips
from throughrun_moo.inputs.tables.keys import FileKeys
from throughrun_moo.inputs.tables.log import Log
from throughrun_moo.inputs.tables.table import Table
from throughrun_moo.inputs.tables.times import date_text


def exit_keys(keys: DemandKeys, log: Log) -> FileKeys:
    """How the exits are read: like the entries, except where `demand.exits` differs."""
    own = keys.exits or FileKeys()
    inherited = without_role(keys, "entries")
    found = FileKeys(
        file=own.file or keys.file,
        sheet=own.sheet,
        encoding=own.encoding or keys.encoding,
        decimal=own.decimal or keys.decimal,
        columns=inherited.columns | own.columns,
    )
    if (found.file, found.sheet, found.columns) == (keys.file, keys.sheet, keys.columns):
        raise InputError(
            f"{log.source}: demand.exits names the same table as demand does. Give the file or "
            "the sheet of the exits, or remove it."
        )
    return found


def without_role(keys: DemandKeys, role: str) -> DemandKeys:
    """The keys with no column named for the side that another table gives."""
    columns = {other: names for other, names in keys.columns.items() if other != role}
    return keys.model_copy(update={"columns": columns})


def joined(entries: Totals, exits: Totals, exit_table: Table) -> Totals:
    """One query's counts from two tables."""
    if entries.days and exits.days and entries.days != exits.days:
        dates = [listing(map(date_text, sorted(one.days))) for one in (exits, entries)]
        exit_table.log.warn(
            f"{exit_table.name}: the exits are of {dates[0]}, and the entries of {dates[1]}. "
            "Give both for the same dates."
        )
    by_value = {
        value: np.vstack([counts, exits.by_value.get(value, np.zeros_like(counts))])
        for value, counts in entries.by_value.items()
    }
    return Totals(by_value, exits.unknown | entries.unknown, entries.hours)


def estimated(totals: Totals, places: StationIndex, decay_km: float) -> dict[str, Trips]:
    """A balanced matrix for each of a query's values."""
    found = {}
    for value, counts in totals.by_value.items():
        with located(f"for {value}, " if value else ""):
            trips = balance(counts, places, decay_km)
        trips.unknown = list(totals.unknown)
        trips.hours = totals.hours
        trips.dropped_share = float((counts[:, -1] / np.maximum(counts.sum(axis=1), 1e-300)).max())
        found[value] = trips
    return found
