"""The junction's steps in order, and their results in the terms of the rest of the timetable."""

import math
from collections.abc import Sequence

import numpy as np

from throughrun_moo.domain.arrays import Ints
from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.routes import Route
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.evaluator import Evaluator
from throughrun_moo.model.paper_rule.boardings import boardings_by_services
from throughrun_moo.timetable.builder import Handover, PatternBuilder
from throughrun_moo.timetable.courses import Course, headways_s
from throughrun_moo.timetable.fleet import trains_needed
from throughrun_moo.timetable.junction.ordering import first_times
from throughrun_moo.timetable.junction.phasing import Earlier, phased
from throughrun_moo.timetable.junction.spacing import evened
from throughrun_moo.timetable.junction.streams import SERVICES, STREAMS, THROUGH, waiting_h
from throughrun_moo.timetable.values import Pattern, Stream

_NO_SHIFT = np.array([0])


class JunctionBuilder(PatternBuilder):
    """Orders and spaces one direction's trains, and then phases both directions."""

    def __init__(self, evaluator: Evaluator, evaluation: Evaluation) -> None:
        scenario = evaluator.scenario
        self._period = scenario.period
        self._evaluation = evaluation
        by_section = headways_s(scenario)
        on_a, on_b = (by_section[sections[0]] for sections in scenario.network.line_sections)
        self._headways = (on_a, on_b)

        numbers = {service.name: n for n, service in enumerate(evaluation.services)}
        self._boardings = {
            tuple(numbers[name] for name in names): passengers
            for names, passengers in boardings_by_services(evaluator, evaluation).items()
        }
        weights = np.array([self._boardings.get(stream, 0) for stream in STREAMS])

        frequencies = [0 for _ in SERVICES]
        for number, service in enumerate(evaluation.services):
            frequencies[number] = service.frequency
        ordered = first_times(frequencies, self._headways)
        self._times = evened(ordered, self._headways, weights)
        self._wait_h = waiting_h(self._times, weights)

    @classmethod
    def timing_point(cls, scenario: Scenario, route: Route) -> str:
        """The junction, which every route passes."""
        line_a, line_b = scenario.network.lines
        (junction,) = set(line_a.names) & set(line_b.names)
        return junction

    def pattern(self, courses: Sequence[Course], handover: Handover | None) -> Pattern:
        """The plan's hour, at the phase that joins the period before and needs the fewest cars."""
        pairs = _forward_and_back(courses)
        ways = list(zip(*pairs, strict=True))
        earlier = [_earlier(handover, way) for way in ways] if handover else None
        cars = [service.cars for service in self._evaluation.services]
        forward, back = phased(self._times, cars, pairs, self._headways, earlier)

        times: dict[Course, Ints] = {}
        trains = {}
        for n, service in enumerate(self._evaluation.services):
            times.update(zip(pairs[n], (forward[n], back[n]), strict=True))
            trains[service.name] = trains_needed(forward[n], back[n], pairs[n], _NO_SHIFT).item()
        # Both directions have the same gaps, and each is taken to have half of the passengers.
        streams = tuple(
            Stream(tuple(way[service] for service in stream), passengers / 2)
            for way in ways
            for stream, passengers in self._boardings.items()
        )
        return Pattern(self._period, self._evaluation, times, streams, trains, self._wait_h)


def _forward_and_back(courses: Sequence[Course]) -> list[tuple[Course, Course]]:
    """Each service's two courses. *Forward* ones share their track with the through trains up."""
    pairs = list(zip(courses[::2], courses[1::2], strict=True))
    if len(pairs) <= THROUGH:
        return pairs
    through_up, _ = pairs[THROUGH]
    steps = _steps(through_up)
    return [(up, down) if _steps(up) & steps else (down, up) for up, down in pairs]


def _steps(course: Course) -> set[tuple[int, str]]:
    """Each section of a course, with the station from which it is run."""
    return set(zip(course.route.sections, course.stations, strict=False))


def _earlier(handover: Handover, way: Sequence[Course]) -> Earlier:
    """A handover, for the services' courses in one direction."""
    no_trains = np.zeros(0, dtype=np.int64)
    times = [no_trains for _ in SERVICES]
    ago_s = [math.inf for _ in SERVICES]
    for service, course in enumerate(way):
        times[service] = handover.pattern.times.get(course, no_trains)
        ago_s[service] = handover.ago_s(course)
    return Earlier(times, ago_s)
