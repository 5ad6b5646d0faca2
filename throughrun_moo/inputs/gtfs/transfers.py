"""What transfers.txt says of places and of trips."""

from throughrun_moo.inputs.gtfs.feed import Feed
from throughrun_moo.inputs.gtfs.stops import Stops

_NOT_POSSIBLE = "3"
_IN_SEAT = "4"
_NOT_IN_SEAT = "5"
_NARROWING = ("from_route_id", "to_route_id", "from_trip_id", "to_trip_id")


class Transfers:
    """The rules of a feed. One for a platform is taken for its whole station.

    Args:
        feed: It need have no transfers.txt.
        stops: Those that matter.
    """

    def __init__(self, feed: Feed, stops: Stops) -> None:
        columns = ["from_stop_id", "to_stop_id", "transfer_type", *_NARROWING]
        self.linked: set[frozenset[str]] = set()
        """Pairs of places between which passengers can change."""
        self.barred: set[frozenset[str]] = set()
        """Pairs between which nobody can."""
        self.in_seat: dict[tuple[str, str], bool] = {}
        """Whether passengers stay aboard from one trip to the next, where the feed says."""
        rows = feed.aid("transfers.txt", columns).itertuples(index=False)
        for start, end, kind, from_route, to_route, from_trip, to_trip in rows:
            if kind in (_IN_SEAT, _NOT_IN_SEAT):
                self.in_seat[from_trip, to_trip] = kind == _IN_SEAT
            places = frozenset(stops.place_ids.get(stop, "") for stop in (start, end))
            if len(places) < 2 or not places <= stops.places.keys():
                continue
            if kind != _NOT_POSSIBLE:
                self.linked.add(places)
            elif not any((from_route, to_route, from_trip, to_trip)):
                self.barred.add(places)
        self.barred -= self.linked
