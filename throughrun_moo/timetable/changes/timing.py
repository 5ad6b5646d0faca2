"""Where on each course one period gives way to the next, on a network.

Two courses that share track should change at the same place. Every section then has all the old
period's trains before all the new one's, and only the two that meet can conflict.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import mean

from throughrun_moo.timetable.courses import Course


def with_timing_points(courses: Sequence[Course]) -> list[Course]:
    """The same courses, with a timing point in the middle of each set that shares track.

    It may lie beyond a course's ends. Round a cycle of track, some courses cannot agree on it.
    """
    entering: dict[tuple[int, str], dict[Course, int]] = defaultdict(dict)
    for course in courses:
        for step, second in zip(course.route.steps, course.seconds, strict=False):
            entering[step][course] = second
    leads_s: dict[Course, int] = {}
    for first in sorted(courses, key=lambda course: -course.seconds[-1]):
        if first in leads_s:
            continue
        found = {first: 0}
        waiting = [first]
        for course in waiting:
            for step in course.route.steps:
                for other, second in entering[step].items():
                    if other not in found:
                        found[other] = found[course] - entering[step][course] + second
                        waiting.append(other)
        to_middle_s = round(mean(one.seconds[-1] / 2 - lead_s for one, lead_s in found.items()))
        leads_s |= {course: lead_s + to_middle_s for course, lead_s in found.items()}
    return [replace(course, lead_s=leads_s[course]) for course in courses]
