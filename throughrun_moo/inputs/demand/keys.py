"""What a scenario asks of a demand file: the keys under [demand], and one query with them."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from throughrun_moo.domain.demand import Basis
from throughrun_moo.domain.errors import InputError
from throughrun_moo.inputs.demand.vocabulary import BAND_NAMES
from throughrun_moo.inputs.tables.keys import FileKeys, Keys, Text, Texts, as_list, file_table
from throughrun_moo.inputs.tables.log import Log


class TapValues(Keys):
    """What the column of taps holds for a way in and for a way out."""

    entry: Texts
    exit: Texts


class DemandKeys(FileKeys):
    where: dict[str, Texts] = {}
    """The rows to keep and add up: `{ Date = "2025-08-13", Hour = [8, 9] }`."""
    add_up: Annotated[list[Text], BeforeValidator(as_list)] = []
    """Columns whose values are all parts of the same demand: `["ticket"]`."""
    window: Annotated[list[Text], Field(min_length=2, max_length=2)] | None = None
    """The rows from one time until before another: `["08:00", "09:30"]`."""
    date_order: Literal["dmy", "mdy"] | None = None
    """`"dmy"` or `"mdy"`, where a date such as 03/04/2026 could be either."""
    hours: Annotated[float, Field(ge=0.001)] | None = None
    """Trips are divided by it. By default it is 1, or the `window` times the days selected."""
    rows: Literal["origin", "destination"] | None = None
    """What a matrix has down its side: `"origin"`, the default, or `"destination"`."""
    exits: Annotated[FileKeys | None, BeforeValidator(file_table)] = None
    """The table of exits, where `file` has only entries: `"exits.csv"` or `{ sheet = "Exit" }`."""
    tap_values: TapValues | None = None
    """What the column of taps holds, if that is codes: `{ entry = 21, exit = [22, 23] }`."""
    gateways: Annotated[FileKeys | None, BeforeValidator(file_table)] = None
    """A table of stations beyond the lines, each with the station where its trips join them."""
    aliases: Annotated[FileKeys | None, BeforeValidator(file_table)] = None
    """A table of other names or codes, each with its station."""
    drop_unknown: bool = False
    """Whether to drop and count the trips of unknown stations. Otherwise they are an error."""
    rising_counts: bool = False
    """Confirms that entries and exits which only rise are no running totals."""
    absent: Annotated[list[Text], BeforeValidator(as_list)] = []
    """Stations that the data lacks, and that have no trips."""
    decay_km: Annotated[float, Field(ge=0.5)] = 10
    """How fast trips fall with distance, where they are estimated from entries and exits."""
    basis: Basis = "supplied"
    """Or `"estimated"`, `"reconstructed"` or `"invented"`. Every result says so."""
    note: str = ""
    """A sentence about the demand, which every result shows."""


@dataclass(frozen=True)
class Query:
    keys: DemandKeys
    label: str = ""
    """Opens each message about it, as in `period 'am': `."""
    period: tuple[int, int] | None = None
    """The window to use where the keys select no time of day and the table has one."""
    generated: bool = False
    """One of a run of hours: the table must give times, and need not have rows for this one."""
    across: str | None = None
    """A column, each of whose values gets a demand of its own."""

    @property
    def columns(self) -> list[str]:
        """The columns that it selects by."""
        return [*self.keys.where, *filter(None, [self.across])]

    @property
    def selects_time(self) -> bool:
        """Whether it asks for a time of day, if the table's headings are times."""
        by_name = set(BAND_NAMES) & {name.casefold() for name in self.columns}
        return bool(self.keys.window or self.generated or by_name)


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
