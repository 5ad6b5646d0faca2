"""The parts of a day, and which one a name means."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from throughrun_moo.domain.clock import DAY_S, HOUR_S, clock
from throughrun_moo.domain.demand import Demand
from throughrun_moo.domain.errors import InputError, Problems, for_reader, listing, suggestion
from throughrun_moo.domain.names import name_key
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.plans.services import Service


@dataclass(frozen=True)
class Period:
    """A part of the day with a demand and a baseline of its own."""

    name: str
    start_s: int
    end_s: int
    demand: Demand
    baseline: Plan | Sequence[Service] | None = None

    @property
    def hours(self) -> float:
        return (self.end_s - self.start_s) / HOUR_S

    @property
    def title(self) -> str:
        span = f"{clock(self.start_s)}-{clock(self.end_s)}"
        return span if self.name == clock(self.start_s) else f"{self.name} {span}"

    @property
    def short_title(self) -> str:
        """Its name, unless that is only its start."""
        return self.title if self.name == clock(self.start_s) else self.name


def require_apart(spans: Sequence[tuple[str, int, int]]) -> None:
    """Each period, given as name, start and end, needs a name and a time of its own."""
    problems = Problems()
    for (name, start, end), (other, begins, ends) in combinations(spans, 2):
        if name_key(name) == name_key(other):
            problems.add(f"two periods are named {name!r}. Give each its own name.")
        elif (begins - start) % DAY_S < end - start or (start - begins) % DAY_S < ends - begins:
            problems.add(
                f"the periods {name!r} ({clock(start)} to {clock(end)}) and {other!r} "
                f"({clock(begins)} to {clock(ends)}) overlap. End one where the other starts."
            )
    problems.raise_any()


def period_number(name: str | None, names: Sequence[str], source: str) -> int:
    """Which period a name means. `9` and `9:00` also find the period `09:00`.

    Args:
        name: As the user gave it, if at all.
        names: Of the periods.
        source: The scenario, for an error.
    """
    if not names:
        option = for_reader(command="--period", python="Scenario.for_period")
        raise InputError(f"{source} has no periods, so none is named {name!r}. Leave {option} out.")
    if name is None:
        choosing = for_reader(
            command="--period (in Python, Scenario.for_period)", python="Scenario.for_period"
        )
        planning = for_reader(command="`day`", python="`solve_day`")
        raise InputError(
            f"{source} has periods, and this works on one. Choose with {choosing} from "
            f"{listing(names, 30)}, or plan them all with {planning}."
        )
    keys = [name_key(one) for one in names]
    for key in (name_key(name), name.zfill(5), f"{name.zfill(2)}:00"):
        if key in keys:
            return keys.index(key)
    raise InputError(
        f"{source} has no period {name!r}.{suggestion(name, names)} The periods are "
        f"{listing(names, 30)}."
    )
