"""What an hour's trains carry, in the terms of the rest of the timetable."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from throughrun_moo.domain.clock import HOUR_S
from throughrun_moo.domain.types import Floats
from throughrun_moo.timetable.hour import Hour
from throughrun_moo.timetable.polish.kernel.arrays import NONE
from throughrun_moo.timetable.polish.layout import Layout
from throughrun_moo.timetable.polish.polisher import Polisher
from throughrun_moo.timetable.values import Pattern, Stream, Trip


def pattern_of(polisher: Polisher, hour: Hour) -> Pattern:
    """Send the riders of a polisher's plan along an hour, and tell what comes of it."""
    layout = polisher.layout
    plan = polisher.plan
    figures = polisher.measure(hour)
    trips = tuple(_trips(polisher, hour, figures.shares))
    trains = figures.trains.reshape(-1, 2).sum(axis=1).tolist()
    catches = layout.rides.catches
    stays = np.array([catches[number].stays for number in layout.rides.stage_catches], dtype=bool)
    held_s = sum(np.dot(trip.holds_s[:-1], trip.passengers) for trip in trips)
    return Pattern(
        period=polisher.scenario.period,
        evaluation=plan,
        trips=trips,
        streams=_streams(layout, figures.shares),
        trains={route.name: count for route, count in zip(plan.routes, trains, strict=True)},
        wait_h=float(figures.stage_waits_s[~stays].sum()) / HOUR_S,
        standing_h=float(figures.stage_waits_s[stays].sum() + held_s) / HOUR_S,
    )


def _trips(polisher: Polisher, hour: Hour, shares: Floats) -> Iterator[Trip]:
    rides = polisher.layout.rides
    sizes = polisher.sizes
    for run, course in enumerate(polisher.layout.parts.courses):
        is_own = rides.runs == run
        passengers = shares[is_own].T @ rides.profiles[is_own, : len(course.route.sections)]
        for train, departure_s in enumerate(hour.departures[run].tolist()):
            yield Trip(
                course=course,
                departure_s=departure_s,
                cars=int(sizes.cars[run]),
                holds_s=tuple(hour.holds[run][train].tolist()),
                passengers=tuple(passengers[train].clip(min=0).tolist()),
                places=float(sizes.places[run]),
            )


def _streams(layout: Layout, shares: Floats) -> tuple[Stream, ...]:
    rides = layout.rides
    parts = layout.parts
    boardings: dict[tuple[int, ...], float] = defaultdict(float)
    stages = zip(rides.stage_catches, rides.stage_feeders, rides.stage_trips, strict=True)
    for catch, feeder, trips in stages:
        runs = tuple(parts.runs[option.part] for option in rides.catches[catch].options)
        boardings[runs] += float(trips if feeder == NONE else trips * shares[feeder].sum())
    return tuple(
        Stream(tuple(parts.courses[run] for run in runs), passengers)
        for runs, passengers in boardings.items()
    )
