"""What one plan changes on another, counted as a planner would."""

from collections.abc import Callable, Hashable, Sequence
from typing import Literal, NamedTuple

from throughrun_moo.domain.plans.evaluation import Evaluation
from throughrun_moo.domain.track.routes import Route


class Offer(NamedTuple):
    """What one service runs."""

    route: Route
    frequency: int
    cars: int


class Change(NamedTuple):
    """One service that is new, withdrawn, run otherwise, moved at one end, or given other stops."""

    before: Offer | None
    after: Offer | None

    @property
    def route(self) -> Route:
        """The one that riders know, unless the service is new."""
        known = self.before or self.after
        assert known is not None
        return known.route

    @property
    def kind(self) -> Literal["new", "withdrawn", "moved", "stops", "resized"]:
        """A resized service has another frequency, another length or both, and the same stops."""
        if self.before is None or self.after is None:
            return "withdrawn" if self.before else "new"
        if self.before.route.track != self.after.route.track:
            return "moved"
        return "stops" if self.before.route.skips != self.after.route.skips else "resized"

    @property
    def touches_express(self) -> bool:
        """Whether its service skips stations, before or after."""
        return any(offer.route.skips for offer in self if offer)

    @property
    def is_of_stops(self) -> bool:
        """Whether it brings in an express, or changes the stations that a service skips."""
        old = self.before.route.skips if self.before else frozenset()
        return self.after is not None and self.after.route.skips != old

    @property
    def is_of_route(self) -> bool:
        """Whether it changes where trains run or stop, and not only how often and how long."""
        return self.kind != "resized"


_MATCHES: tuple[Callable[[Offer], Hashable], ...] = (
    lambda one: (one.route.name, one.route.identity, one.frequency, one.cars),
    lambda one: (one.route.identity, one.frequency, one.cars),
    lambda one: (one.route.name, one.route.track),
    lambda one: one.route.identity,
    lambda one: (one.route.track, one.route.kind == "own"),
)
"""What makes two services the same one, from the closest likeness on."""


def changes_between(before: Evaluation, after: Evaluation) -> list[Change]:
    """The fewest changes that turn one plan into another. Services are matched by route.

    The lines' own services come first, then the other old ones, and last the new.
    """
    old = _offers(before)
    new = _offers(after)
    successors: dict[int, Offer] = {}
    for key in _MATCHES:
        waiting: dict[Hashable, list[int]] = {}
        for number, offer in enumerate(old):
            if number not in successors:
                waiting.setdefault(key(offer), []).append(number)
        unmatched = []
        for offer in new:
            if numbers := waiting.get(key(offer)):
                successors[numbers.pop(0)] = offer
            else:
                unmatched.append(offer)
        new = unmatched
    left = {number: offer for number, offer in enumerate(old) if number not in successors}
    moved = _moved_ends(left, new)
    successors |= moved

    changes = [Change(offer, successors.get(number)) for number, offer in enumerate(old)]
    changes += [Change(None, offer) for offer in new if offer not in moved.values()]
    return [change for change in changes if not _is_idle(change)]


def _offers(plan: Evaluation) -> list[Offer]:
    return [Offer(route, *size) for route, size in zip(plan.routes, plan.sizes, strict=True)]


def _is_idle(change: Change) -> bool:
    before, after = change
    if before is None or after is None or change.is_of_route:
        return False
    return (before.frequency, before.cars) == (after.frequency, after.cars)


def _keeps_an_end(old: Route, new: Route) -> bool:
    are_extras = all(route.kind != "own" and not route.is_ring for route in (old, new))
    return are_extras and not set(old.ends).isdisjoint(new.ends)


def _moved_ends(old: dict[int, Offer], new: Sequence[Offer]) -> dict[int, Offer]:
    """As many old extra services as can be, each paired with a new one that keeps one of its ends.

    This is Kuhn's matching: a service may take another's partner, if that one finds a new one.
    """
    partners: dict[int, Offer] = {}

    def finds_partner(offer: Offer, tried: set[int]) -> bool:
        by_overlap = sorted(
            old, key=lambda number: -len(old[number].route.track & offer.route.track)
        )
        for number in by_overlap:
            if number not in tried and _keeps_an_end(old[number].route, offer.route):
                tried.add(number)
                if number not in partners or finds_partner(partners[number], tried):
                    partners[number] = offer
                    return True
        return False

    for offer in new:
        finds_partner(offer, set())
    return partners
