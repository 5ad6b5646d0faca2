"""Plans on networks, and their timetables."""

from dataclasses import replace

import numpy as np

from tests.networks import generated_network, random_services
from throughrun_moo import Demand, Line, Network, Operation, Scenario, Service, Station, evaluate
from throughrun_moo.models.model import model_for, period_evaluators
from throughrun_moo.study.timetable import TimetableResult
from throughrun_moo.timetable.build import build_timetable
from throughrun_moo.timetable.patterns import PatternBuilder

HOUR = 3600


def timetable_of(scenario, plans, start_s, end_s, **options):
    """The timetable of a plan for each period, or of the one plan."""
    evaluators = period_evaluators(scenario)
    evaluations = [one.evaluate(plan) for one, plan in zip(evaluators, plans, strict=True)]
    scheduler = model_for(scenario).scheduler()
    return build_timetable(scenario, evaluators, evaluations, scheduler, start_s, end_s, **options)


def answer_of(timetable):
    """A timetable as the answer that reports take, without warnings."""
    return TimetableResult(timetable.scenario, timetable, (), ())


def builder_of(evaluator, evaluation):
    """The builder of one plan's pattern, with its first hour."""
    scheduler = model_for(evaluator.scenario).scheduler()
    courses = scheduler.courses(evaluator.scenario, evaluation.routes)
    return PatternBuilder(evaluator, evaluation, courses, scheduler)


def random_plan(seed, shape=None, more=0, **operation):
    """A scenario, and a plan that its sections have room for.

    Args:
        seed: The same arguments give the same plan.
        shape: Of the network.
        more: How often to try adding a train to some service.
        operation: The scenario's settings.
    """
    scenario = generated_network(seed, shape, round_numbers=seed % 2, own_values=False, **operation)
    random = np.random.default_rng(seed)

    def fits(plan):
        return all(one.limit != "max_frequency" for one in evaluate(scenario, plan).violations)

    while not fits(plan := random_services(scenario, random)):
        pass
    for n in random.integers(len(plan), size=more):
        fuller = [*plan[:n], replace(plan[n], frequency=plan[n].frequency + 1), *plan[n + 1 :]]
        plan = fuller if fits(fuller) else plan
    return scenario, plan


def random_timetable(seed, shape=None):
    scenario, plan = random_plan(seed, shape, max_frequency=20)
    return timetable_of(scenario, [plan], 0, HOUR)


def parting_lines(detour_s, **operation):
    """Two lines that share P to Q, part, and share R to S, where every slot is taken.

    Trains are 10 minutes apart, and B takes `detour_s` longer than A from Q to R.
    """

    def line(name, stations, minutes):
        stops = [
            Station(one, float(n), True, lat=n / 100, lon=0.0) for n, one in enumerate(stations)
        ]
        return Line(name, stops, minutes)

    lines = [line("A", "PQXRS", [2, 3, 3, 2]), line("B", "PQYRS", [2, 3, 3 + detour_s / 60, 2])]
    rules = Operation(**{"min_frequency": 1, "max_frequency": 6} | operation)
    scenario = Scenario("Parting", Network(lines), Demand(np.full((6, 6), 20.0)), rules)
    return scenario, [Service("A", 3, 6), Service("B", 3, 6)]
