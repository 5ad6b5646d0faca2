"""A second, deliberately naive network model. It shares no code with the first.

Passengers follow Spiess and Florian's label-setting method, one destination at a time.
"""

import heapq
import math
from collections import Counter, defaultdict
from itertools import combinations
from typing import NamedTuple

from tests.plain_track import PlainTrack, whole_line
from throughrun_moo import Service

TIE_MIN = 1e-7


class Train(NamedTuple):
    """One service in one direction, as it leaves one platform."""

    service: str
    per_min: float
    platform: tuple
    steps: list  # each section ahead, with the station that it is entered from
    stops: list  # after each step: the minutes aboard, and the platform or else None


def leg_minutes(track, service, section, start):
    """Here a train saves all its time on the way to the station that it skips."""
    (end,) = section.ends - {start}
    return track.minutes[section] - (end in service.skips and track.scenario.operation.stop_min)


def departures(track, service, route, felt_extra):
    for path in (route, route.backward()):
        steps = list(zip(path.sections, path.stations, strict=False))
        for n, first in enumerate(steps):
            if first[1] in service.skips:
                continue
            ahead = (steps[n:] + steps[:n])[:-1] if path.is_ring else steps[n:]
            stops = []
            minutes = 0
            for section, start in ahead:
                minutes += leg_minutes(track, service, section, start)
                minutes += felt_extra.get((service.name, section, start), 0)
                (end,) = section.ends - {start}
                stops.append(
                    (minutes, None if end in service.skips else track.platform(section, end))
                )
            yield Train(service.name, service.frequency / 60, track.platform(*first), ahead, stops)


def equally_best(costs):
    return [choice for choice, cost in costs.items() if cost <= min(costs.values()) + TIE_MIN]


class Strategy:
    """How to reach one station from every platform."""

    def __init__(self, operation, trains, destination):
        self.operation = operation
        self.destination = destination
        self.expected = {train.platform: math.inf for train in trains}
        self.attractive = defaultdict(list)
        self.set_labels(trains)

    def walks(self, platform):
        """The minutes to the destination by each platform, for one who gets off at this one."""
        return {
            other: self.change_min(platform, other) + left
            for other, left in self.at(platform[0]).items()
        }

    def change_min(self, platform, other):
        walk = self.operation.transfer_min * (other != platform)
        return walk + (self.operation.change_penalty_min or 0)

    def at(self, station):
        return {
            platform: left for platform, left in self.expected.items() if platform[0] == station
        }

    def after_alighting(self, platform):
        return 0 if platform[0] == self.destination else min(self.walks(platform).values())

    def rides(self, train):
        """The minutes to the destination, by the number of the stop to get off at."""
        stops = enumerate(train.stops)
        return {n: ride + self.after_alighting(stop) for n, (ride, stop) in stops if stop}

    def set_labels(self, trains):
        """Consider each train once, in the order of its minutes to the destination."""
        calling = defaultdict(list)
        for number, train in enumerate(trains):
            for ride, stop in train.stops:
                if stop:
                    calling[stop[0]].append((ride, stop, number))
        queue = sorted((ride, number) for ride, _, number in calling[self.destination])
        considered = set()
        while queue:
            minutes, number = heapq.heappop(queue)
            if number in considered:
                continue
            considered.add(number)
            platform = trains[number].platform
            if platform[0] == self.destination or minutes >= self.expected[platform] - TIE_MIN:
                continue
            chosen = self.attractive[platform]
            chosen.append((trains[number], minutes))
            per_min = sum(train.per_min for train, _ in chosen)
            self.expected[platform] = (0.5 + sum(t.per_min * m for t, m in chosen)) / per_min
            for ride, stop, feeder in calling[platform[0]]:
                heapq.heappush(queue, (ride + self.after_alighting(stop), feeder))

    def follow(self, trips, minutes, riders, calls):
        """Add the minutes, the riders and the calls of the `trips` that come from each station."""
        waiting = Counter()
        for origin, people in trips.items():
            platforms = equally_best(self.at(origin))
            waiting.update(dict.fromkeys(platforms, people / len(platforms)))
        for platform in sorted(self.attractive, key=self.expected.get, reverse=True):
            people = waiting.pop(platform, 0)
            trains = [train for train, _ in self.attractive[platform]]
            per_min = sum(train.per_min for train in trains)
            minutes["wait"] += people * 0.5 / per_min
            for train in trains:
                stops = equally_best(self.rides(train))
                share = people * train.per_min / per_min / len(stops)
                for n in stops:
                    ride, stop = train.stops[n]
                    minutes["ride"] += share * ride
                    riders.update({(train.service, *step): share for step in train.steps[: n + 1]})
                    calls["on", train.service, *train.steps[0]] += share
                    calls["off", train.service, *train.steps[n]] += share
                    self.change(share, stop, waiting, minutes)
        assert not any(waiting.values()), "somebody never arrives"

    def change(self, people, platform, waiting, minutes):
        if platform[0] == self.destination:
            return
        platforms = equally_best(self.walks(platform))
        for other in platforms:
            waiting[other] += people / len(platforms)
            minutes["transfer"] += people / len(platforms) * self.change_min(platform, other)


class PlainPlan:
    """A plan's passengers, figures and broken limits. `felt_extra` is keyed as `riders` is."""

    def __init__(self, track, services, felt_extra=None):
        self.track = track
        self.operation = track.scenario.operation
        self.routes = {service: track.route(service) for service in services if service.frequency}
        self.minutes = Counter()
        self.riders = Counter()  # by service name, section, and the station that it is entered from
        self.calls = Counter()  # by "on" or "off", and then as `riders`: at that section's ends
        trains = [
            train
            for service, route in self.routes.items()
            for train in departures(track, service, route, felt_extra or {})
        ]
        quickest = track.quickest_minutes(
            (train.platform[0], stop[0], ride)
            for service in track.scenario.baseline or ()
            if service.skips
            for train in departures(track, service, track.route(service), {})
            for ride, stop in train.stops
            if stop
        )
        for destination, column in zip(track.stations, track.scenario.demand.trips.T, strict=True):
            trips = {name: q for name, q in zip(track.stations, column.tolist(), strict=True) if q}
            Strategy(self.operation, trains, destination).follow(
                trips, self.minutes, self.riders, self.calls
            )
            self.minutes["quickest"] += sum(q * quickest[o, destination] for o, q in trips.items())

    def places(self, service):
        track = self.track
        if service.name in track.lines:
            capacity = track.value(track.lines[service.name], "car_capacity")
        else:
            lines = [
                n for section in self.routes[service].sections for n in track.listed_by[section]
            ]
            smallest = min(track.value(line, "car_capacity") for line in lines)
            capacity = self.operation.through.car_capacity or smallest
        return service.frequency * service.cars * capacity

    def loads(self, service):
        """The riders on each section of its route, out and back."""
        stations, sections = self.routes[service]
        return [
            [self.riders[service.name, *step] for step in zip(sections, starts, strict=True)]
            for starts in (stations[:-1], stations[1:])
        ]

    def fullest(self, service):
        return max(map(max, self.loads(service))) / self.places(service)

    def turning_min(self, service, end):
        track = self.track
        if service.name in track.lines:
            return track.value(track.lines[service.name], "turnback_min")
        if self.operation.through.turnback_min is not None:
            return self.operation.through.turnback_min
        return max(track.value(line, "turnback_min") for line in track.turning_lines(*end))

    def trains(self, service):
        route = self.routes[service]
        one_way = sum(self.track.minutes[section] for section in route.sections)
        one_way -= len(service.skips) * (self.operation.stop_min or 0)
        if route.is_ring:
            return 2 * math.ceil(one_way / 60 * service.frequency - 1e-9)
        round_trip = 2 * one_way + sum(self.turning_min(service, end) for end in route.ends)
        return math.ceil(round_trip / 60 * service.frequency - 1e-9)

    def section_riders(self, section, start):
        return sum(self.riders[service.name, section, start] for service in self.routes)

    def up_from(self, section):
        """Where a section's busier direction starts, if this plan is the baseline."""
        listed = self.track.listed_from[section]
        (other,) = section.ends - {listed}
        along = self.section_riders(section, listed)
        against = self.section_riders(section, other)
        return listed if along > against or math.isclose(along, against) else other

    def imbalance(self, baseline):
        directions = defaultdict(list)
        for service, route in self.routes.items():
            places = self.places(service)
            for section in route.sections:
                for start in section.ends:
                    load_factor = self.riders[service.name, section, start] / places
                    is_up = start == baseline.up_from(section)
                    directions[is_up].append((places * self.track.km[section], load_factor))
        variances = 0
        for cells in directions.values():
            total = sum(weight for weight, _ in cells)
            mean = sum(weight * load for weight, load in cells) / total
            variances += sum(weight * (load - mean) ** 2 for weight, load in cells) / total
        return variances

    def figures(self, baseline):
        hours = {key: self.minutes[key] / 60 for key in ("wait", "transfer", "ride", "quickest")}
        detour_h = hours["ride"] - hours["quickest"]
        lengths = {service: self.track.length(route) for service, route in self.routes.items()}
        return {
            "wait_h": hours["wait"],
            "transfer_h": hours["transfer"],
            "detour_h": detour_h,
            "time_h": hours["wait"] + hours["transfer"] + detour_h,
            "imbalance": self.imbalance(baseline),
            "car_km": sum(2 * km * s.frequency * s.cars for s, km in lengths.items()),
            "fleet_cars": sum(self.trains(service) * service.cars for service in self.routes),
            "fleet_trains": sum(map(self.trains, self.routes)),
            "max_load_factor": max(map(self.fullest, self.routes)),
        }

    def broken_limits(self, baseline):
        """The keys of the limits that the plan breaks."""
        figures = self.figures(baseline)
        operation = self.operation
        checks = [
            ("max_load_factor", figures["max_load_factor"] <= operation.max_load_factor + 1e-9),
            ("max_fleet_cars", figures["fleet_cars"] <= (operation.max_fleet_cars or math.inf)),
            ("max_trains", figures["fleet_trains"] <= (operation.max_trains or math.inf)),
            *self.line_checks(baseline),
            *self.extra_checks(),
            *self.section_checks(),
            *self.turning_checks(),
        ]
        return {limit for limit, is_kept in checks if not is_kept}

    def size_of(self, name):
        return next(((s.frequency, s.cars) for s in self.routes if s.name == name), (0, 0))

    def line_checks(self, baseline):
        for name, line in self.track.lines.items():
            frequency, _ = self.size_of(name)
            if self.track.value(line, "fixed"):
                yield "fixed", self.size_of(name) == baseline.size_of(name)
            else:
                yield "min_frequency", frequency >= self.track.value(line, "min_frequency")

    def extra_checks(self):
        own = self.operation.through
        lowest = own.min_frequency or self.operation.min_frequency
        for service in self.routes:
            if service.name not in self.track.lines:
                yield "min_frequency", service.frequency >= lowest
                yield "max_frequency", service.frequency <= (own.max_frequency or math.inf)
                yield "formations", not own.formations or service.cars in own.formations

    def section_checks(self):
        value = self.track.value
        for section, lines in self.track.listed_by.items():
            services = [s for s, route in self.routes.items() if section in route.sections]
            trains = sum(service.frequency for service in services)
            allowed = self.track.formations(section)
            if any(value(line, "min_frequency") == 0 for line in lines):
                yield "min_frequency", trains >= self.operation.min_frequency
            yield "max_frequency", self.track_seconds(section) <= 3600 + 1e-6
            yield "formations", all(service.cars in allowed for service in services)

    def track_seconds(self, section):
        most = min(
            self.track.value(line, "max_frequency") for line in self.track.listed_by[section]
        )
        services = [s for s, route in self.routes.items() if section in route.sections]
        return sum(
            one.frequency * (3600 / most + max(self.gain_s(one, o, section) for o in services))
            for one in services
        )

    def gain_s(self, one, other, section):
        """The most that one gains on another, between two stations of their run over a section."""
        stations, sections = self.routes[one]
        first = last = sections.index(section)
        while first and sections[first - 1] in self.routes[other].sections:
            first -= 1
        while last + 1 < len(sections) and sections[last + 1] in self.routes[other].sections:
            last += 1
        leads = [(name in one.skips) - (name in other.skips) for name in stations[first : last + 2]]
        stops = max(
            sum(leads[start : end + 1]) - (leads[start] + leads[end]) / 2
            for start, end in combinations(range(len(leads)), 2)
        )
        return 60 * max(stops, 0) * (self.operation.stop_min or 0)

    def turning_checks(self):
        for line in self.track.lines.values():
            for station in line.stations:
                trains = sum(
                    service.frequency
                    for service, route in self.routes.items()
                    for section, end in route.ends
                    if end == station.name and line in self.track.turning_lines(section, end)
                )
                if station.max_turnbacks is not None:
                    yield "max_turnbacks", trains <= station.max_turnbacks


def plain_baseline(scenario):
    """The stated one, or else the longest trains, added one at a time until none is overloaded."""
    track = PlainTrack(scenario)
    if scenario.baseline:
        return PlainPlan(track, scenario.baseline)
    operation = scenario.operation
    lines = track.lines.values()
    cars = {}
    for line in lines:
        allowed = [track.formations(section) for section in whole_line(line).sections]
        cars[line.name] = max(set.intersection(*allowed))
    frequencies = {
        n.name: track.value(n, "min_frequency") or operation.min_frequency for n in lines
    }
    while True:
        plan = PlainPlan(track, [Service(name, frequencies[name], cars[name]) for name in cars])
        fullest = min(plan.routes, key=lambda s: (-round(plan.fullest(s), 9), s.name))
        if plan.fullest(fullest) <= operation.max_load_factor + 1e-9:
            return plan
        frequencies[fullest.name] += 1
