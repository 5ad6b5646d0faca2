"""Whether an hour without holds exists, asked in the plainest way. It shares no model code."""

from collections import defaultdict
from itertools import combinations, pairwise

from ortools.sat.python import cp_model

from throughrun_moo.timetable.courses import courses_of

HOUR = 3600


def hour_exists(scenario, evaluation):
    """Every two trains on a section are a headway apart at both its ends, and keep their order."""
    model = cp_model.CpModel()
    frequencies = {service.name: service.frequency for service in evaluation.services}
    entering = defaultdict(list)
    for course in courses_of(scenario, evaluation.routes):
        leaving = [model.new_int_var(0, HOUR - 1, "") for _ in range(frequencies[course.service])]
        for earlier, later in combinations(leaving, 2):
            model.add(earlier < later)
        for step, seconds in zip(course.route.steps, pairwise(course.seconds), strict=True):
            entering[step] += [(train, seconds) for train in leaving]
    headway = HOUR // scenario.operation.max_frequency
    apart = {}
    for trains in entering.values():
        for (one, one_s), (other, other_s) in combinations(trains, 2):
            gaps_s = {one_s[end] - other_s[end] for end in (0, 1)}
            apart[one.index, other.index, *gaps_s] = [one - other + gap_s for gap_s in gaps_s]
    for differences in apart.values():
        hours = model.new_int_var(-5, 5, "")
        for difference in differences:
            model.add_linear_constraint(difference + HOUR * hours, headway, HOUR - headway)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = 30
    status = solver.solve(model)
    assert status != cp_model.UNKNOWN
    return status != cp_model.INFEASIBLE
