"""One request for demand from a file."""

from dataclasses import dataclass

from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.demand.vocabulary import BAND_NAMES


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
