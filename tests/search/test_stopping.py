"""The one rule by which searches end early."""

import pytest

from throughrun_moo.compiled.waiting import compiling_time
from throughrun_moo.search import stopping
from throughrun_moo.search.stopping import StopRule, to_the_end


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(stopping, "monotonic", lambda: now[0])
    monkeypatch.setattr(compiling_time, "seconds", 0)
    return now


def test_a_search_is_cut_short_only_if_wanted_work_is_held_back(clock):
    rule = StopRule(10)
    assert not rule.must_stop()
    clock[0] = 10
    assert (rule.is_late, rule.is_cut_short) == (True, False)
    assert rule.must_stop()
    assert (rule.timed_out, rule.is_interrupted) == (True, False)


def test_progress_follows_the_work_or_the_time_and_never_goes_back(clock):
    heard = []
    rule = StopRule(10, heard.append)
    rule.report(0.3)
    rule.report(0.1)
    clock[0] = 5
    rule.report(0.4)
    rule.report(1.2)
    assert heard == [0.3, 0.3, 0.5, 1]


def test_ctrl_c_is_caught_only_with_an_answer_to_keep():
    rule = StopRule()
    with pytest.raises(KeyboardInterrupt), rule.keeping_best(lambda: False):
        raise KeyboardInterrupt
    assert not rule.is_cut_short
    with rule.keeping_best():
        raise KeyboardInterrupt
    assert (rule.must_stop(), rule.is_interrupted, rule.timed_out) == (True, True, False)
    with pytest.raises(KeyboardInterrupt), to_the_end().keeping_best():
        raise KeyboardInterrupt


def test_compiling_does_not_count_and_preparing_leaves_half_the_time(clock, monkeypatch):
    rule = StopRule(10)
    clock[0] = 38
    monkeypatch.setattr(compiling_time, "seconds", compiling_time.seconds + 30)
    assert rule.seconds_left == pytest.approx(2)
    rule.end_preparing()
    assert rule.seconds_left == pytest.approx(5)
