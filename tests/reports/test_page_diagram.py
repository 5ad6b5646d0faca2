"""Pointing at a train on the time-distance diagram."""

from functools import cache

import numpy as np
import pytest

from tests.browser import LAPTOP, PHONE, wait_for_scripts
from throughrun_moo import Plan, load_scenario, make_timetable
from throughrun_moo.domain.clock import clock

_PIXEL = """([second, km]) => {
  const { xaxis, yaxis } = byId("line-0")._fullLayout;
  const box = byId("line-0").getBoundingClientRect();
  return [box.x + xaxis._offset + xaxis.l2p(second), box.y + yaxis._offset + yaxis.l2p(km)];
}"""


@cache
def timetable():
    plan = Plan(4, 5, 3, "Libafang", "Beijing Xizhan", 6, 6, 6)
    return make_timetable(load_scenario("beijing-peak"), plan, start="06:50", end="09:00")


@cache
def timetable_page():
    return timetable().to_html()


def midway_points(opens_s):
    """Half way along each section of the first line, as far as can be from any call.

    Each is the trip's name, the second and the km. Only trains toward its last station are taken,
    since those never cross.
    """
    line = timetable().scenario.network.lines[0]
    km = dict(zip(line.names, np.cumsum([0, *line.section_km]), strict=True))
    for name, trip in timetable().trips.items():
        for here, there in zip(trip.calls, trip.calls[1:], strict=False):
            second = (here.departure_s + there.arrival_s) / 2
            is_onward = km.get(here.station, np.inf) < km.get(there.station, -np.inf)
            if is_onward and opens_s < second < opens_s + 3600:
                yield name, second, (km[here.station] + km[there.station]) / 2


@pytest.mark.parametrize("touch", [False, True], ids=["mouse", "touch"])
def test_the_train_under_the_pointer_is_the_one_named(visit, touch, brief_spacing):
    page = visit(timetable_page(), PHONE if touch else LAPTOP, touch=touch)
    page.select_option("#direction", index=1)
    page.locator("#line-0").scroll_into_view_if_needed()
    points = list(midway_points(3600 * int(page.input_value("#hour"))))[::5]
    assert len({name for name, *_ in points}) > 5
    for name, *place in points:
        x, y = page.evaluate(_PIXEL, place)
        (page.touchscreen.tap if touch else page.mouse.move)(x, y)
        assert f"Trip {name}," in page.inner_text(".tip")
    page.select_option("#direction", index=2)
    assert page.locator(".tip").count() == 0


def test_it_opens_on_the_fullest_train_and_marks_it(visit, brief_spacing):
    page = visit(timetable_page())
    fullest = timetable().fullest_train
    start, _ = fullest.fullest_section
    leaves_s = next(call.departure_s for call in fullest.calls if call.station == start)
    assert page.inner_text("#hour :checked") == clock(leaves_s - leaves_s % 3600)
    marks = page.evaluate("[0, 1].flatMap((n) => byId(`line-${n}`).layout.annotations)")
    assert [(one["x"], one["text"]) for one in marks] == [
        (leaves_s, f"<b>Fullest, {fullest.max_load_factor:.0%}</b>")
    ]

    page.select_option("#hour", index=0)
    page.select_option("#station", "Daotian")
    page.reload()
    wait_for_scripts(page)
    assert (page.input_value("#hour"), page.inner_text("#station-name")) == ("6", "Daotian")
