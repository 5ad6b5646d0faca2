"""Which routes of a feed to take, and what to call them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from throughrun_moo.domain.checks import MAX_LINES
from throughrun_moo.domain.errors import InputError, listing, suggestion
from throughrun_moo.domain.names import name_key, plain_name, unused_name
from throughrun_moo.inputs.gtfs.feed.tables import Feed

_COLUMNS = ("route_short_name", "route_long_name", "route_type", "route_color", "agency_id")
_RAIL_TYPES = {0, 1, 2, 12, *range(100, 200), *range(300, 700), *range(900, 1000)} - {110}
"""Tram, metro, rail and monorail; then the extended types of rail, urban rail and tram.

110 replaces a train, and is mostly a bus.
"""
_MOST_ROUTES = 10 * MAX_LINES
"""Routes can fold into fewer lines, but never so many."""
_IDS_SHOWN = 40


@dataclass(frozen=True)
class FeedRoute:
    """One route of a feed, or several that are taken as one."""

    name: str
    ids: tuple[str, ...]
    colour: str | None
    agency: str

    @property
    def typed(self) -> str:
        """As `--route` takes it."""
        return "+".join(self.ids)


class RouteList:
    """A feed's routes.txt."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        self._rows = feed.table("routes.txt", ["route_id"], _COLUMNS).drop_duplicates("route_id")
        self._is_rail = pd.to_numeric(self._rows.route_type, errors="coerce").isin(_RAIL_TYPES)

    @property
    def rail_ids(self) -> list[str]:
        """Of the metro, light-rail and rail routes."""
        return self._rows.route_id[self._is_rail].tolist()

    @property
    def perhaps_rail_ids(self) -> list[str]:
        """Those, and the routes without a type."""
        return self._rows.route_id[self._is_rail | (self._rows.route_type == "")].tolist()

    @property
    def other_ids(self) -> list[str]:
        """Of buses, ferries and the like, and of routes without a type."""
        return self._rows.route_id[~self._is_rail].tolist()

    @property
    def other_types(self) -> list[str]:
        """The route_type of those, each once."""
        return list(dict.fromkeys(self._rows.route_type[~self._is_rail]))

    def all_rail(self) -> list[FeedRoute]:
        """Each rail route, under the first of its short name, long name and ID that is its own."""
        rows = self._rows[self._is_rail]
        if rows.empty:
            raise InputError(
                f"{self._feed.name}, routes.txt: no route is a metro, light-rail or rail route. "
                f"route_type is {listing(self.other_types)}. To take others, name "
                f"each with --route. The IDs are {listing(self._rows.route_id, _IDS_SHOWN)}."
            )
        if len(rows) > _MOST_ROUTES:
            raise too_many(self._feed, f"{len(rows):,} rail routes", MAX_LINES, self.rail_ids)
        spellings = rows[["route_short_name", "route_long_name"]].map(plain_name).to_numpy()
        uses = Counter(key for names in spellings for key in set(map(name_key, names)))
        routes: list[FeedRoute] = []
        for route_id, names in zip(rows.route_id, spellings, strict=True):
            own = (name for name in names if name_key(name) and uses[name_key(name)] == 1)
            routes.append(self._route(next(own, route_id), [route_id], routes))
        return routes

    def named(self, choices: Sequence[str]) -> list[FeedRoute]:
        """A route for each ID or name. `A+B` is one route, under the first's name."""
        routes: list[FeedRoute] = []
        for choice in choices:
            names = [choice] if self._find(choice) else choice.split("+")
            routes.append(self._route(names[0], list(map(self._require, names)), routes))
        for route_id, count in Counter(one for route in routes for one in route.ids).items():
            if count > 1:
                raise InputError(f"the route {route_id!r} is named twice. Give each route once.")
        return routes

    def _route(self, name: str, ids: list[str], others: list[FeedRoute]) -> FeedRoute:
        rows = self._rows.set_index("route_id").loc[ids]
        codes = (code.removeprefix("#") for code in rows.route_color)
        colours = (f"#{code.lower()}" for code in codes if re.fullmatch("[0-9A-Fa-f]{6}", code))
        colour = next((one for one in colours if one != "#ffffff"), None)  # white means none
        name = unused_name(plain_name(name) or "Line", (other.name for other in others))
        return FeedRoute(name, tuple(ids), colour, rows.agency_id.iloc[0])

    def _find(self, name: str) -> str | None:
        rows = self._rows
        columns = (rows.route_id, rows.route_short_name, rows.route_long_name)
        loosely = (column.map(name_key) == name_key(name) for column in columns)
        for same in (rows.route_id == name, *loosely):
            if name and same.sum() == 1:
                return str(rows.route_id[same].iloc[0])
        return None

    def _require(self, name: str) -> str:
        if found := self._find(name):
            return found
        ids = self.rail_ids + self.other_ids
        raise InputError(
            f"{self._feed.name}, routes.txt: no one route has the ID {name!r}."
            f"{suggestion(name, ids)} The IDs are {listing(ids, _IDS_SHOWN)}."
        )


def too_many(feed: Feed, found: str, most: int, ids: Sequence[str]) -> InputError:
    """The error for a network beyond the limits of size."""
    return InputError(
        f"{feed.name} has {found}, and a scenario takes at most {most}. Choose some routes, each "
        f"with --route ID. The IDs are {listing(ids, _IDS_SHOWN)}."
    )
