"""`worth` against a run of `improve` for each investment, which the tests build by themselves."""

from dataclasses import replace

import pytest

from tests.networks import crowded, generated_network
from tests.search.test_least_cost import PRICES
from tests.study.test_closures import line, scenario_on
from throughrun_moo import Link, Network, Service, improve, worth
from throughrun_moo.models.network.changes import improver
from throughrun_moo.study.searching import investing


def small(seed, load=0.1, trains=(3, 4), **operation):
    settings = {"max_frequency": 8, "formations": (3, 6), "own_values": False} | operation
    scenario = generated_network(seed, load=load, turnback_share=0.15, **settings)
    lines = scenario.network.lines
    baseline = [Service(one.name, trains[n % 2], 6) for n, one in enumerate(lines)]
    return replace(scenario, network=Network(lines, []), baseline=baseline)


def with_investment(scenario, today, kind, at, lines):
    network = scenario.network
    if kind == "trains":
        caps = {"max_trains": today.fleet_trains + at, "max_fleet_cars": today.fleet_cars + 6 * at}
        return scenario.with_caps(caps)
    if kind == "link":
        return replace(scenario, network=Network(network.lines, [Link(at, lines)]))
    built = [
        replace(
            one, stations=[replace(s, turnback=s.turnback or s.name == at) for s in one.stations]
        )
        for one in network.lines
    ]
    return replace(scenario, network=Network(built, []))


def rank(plan, least_cost=False):
    aim = plan.score if least_cost else plan.journey_h
    return round(plan.overload_h, 5), round(aim, 6)


CASES = {
    "plain": lambda: small(4),
    "a ring, overloaded": lambda: small(6, load=0.6),
    "a cycle": lambda: small(6, trains=(4, 4), cycle_min=30, max_frequency=10),
    "crowding": lambda: crowded(small(4, load=0.3, formations=(6,), max_frequency=6)),
    "money": lambda: replace(small(4, load=0.25, formations=(6,)), costs=PRICES, least_cost=True),
}


@pytest.mark.parametrize("case", CASES)
def test_it_equals_separate_runs_of_improve(case):
    scenario = CASES[case]()
    by_cost = scenario.least_cost
    answer = worth(scenario, 2, least_cost=by_cost)
    without = improve(scenario, 2, least_cost=by_cost).plans[-1]
    ranks = []
    for one in answer.investments:
        invested = with_investment(scenario, answer.baseline, one.kind, one.at, one.lines)
        best = improve(invested, 2, least_cost=by_cost).plans[-1]
        assert best.proven
        assert one.proven
        assert rank(one.plan, by_cost) == rank(best, by_cost), one.idea
        assert one.saved_h == pytest.approx(without.journey_h - best.journey_h, abs=1e-6)
        assert one.saved_h >= 0 or by_cost or one.plan.overload_h < without.overload_h
        ranks.append(rank(best, by_cost))
    assert ranks == sorted(ranks)
    assert any(one.kind != "trains" for one in answer.helping)


def test_screens_and_searches_find_the_proven_gains_and_say_that_they_are_unproven(monkeypatch):
    scenario = small(4)
    proven = {one.idea: rank(one.plan) for one in worth(scenario, 2).investments}
    monkeypatch.setattr(improver, "_MOST_LISTED", -1)
    monkeypatch.setattr(investing, "_MOST_SEARCHED", 4)
    answer = worth(scenario, 2, evaluations=2_000)
    assert {one.idea: rank(one.plan) for one in answer.investments} == proven
    efforts = [one.effort for one in answer.investments]
    assert efforts[0] == "searched"
    assert efforts.count("searched") == 4
    assert "screened" in efforts
    assert not any(one.proven for one in answer.helping)
    assert answer.to_json() == worth(scenario, 2, evaluations=2_000).to_json()


def test_each_missing_link_and_turn_back_is_tried_once():
    """One and Two share B-C-D, so Cross needs one link at C for both, and they need none there."""
    lines = [line("One", "ABCDE", "B"), line("Two", "XBCDY"), line("Cross", "PCQ")]
    answer = worth(scenario_on(lines, closed=()), 1)
    tried = {(one.kind, one.at): set(one.lines) for one in answer.investments}
    assert len(tried) == len(answer.investments)
    assert tried == {
        ("trains", 1): set(),
        ("trains", 5): set(),
        ("link", "B"): {"One", "Two"},  # from A to X
        ("link", "C"): {"One", "Cross"},
        ("link", "D"): {"One", "Two"},
        ("turnback", "B"): {"Two"},  # for trains from X
        ("turnback", "C"): {"One", "Two", "Cross"},
        ("turnback", "D"): {"One", "Two"},
    }
    linked = scenario_on(lines, closed=())
    linked = replace(linked, network=Network(lines, "all"))
    assert "link" not in {one.kind for one in worth(linked, 1).investments}


def test_more_trains_raise_a_given_cap():
    scenario = scenario_on([line("Only", "ABCD")], closed=()).with_caps({"max_trains": 3})
    plans = {one.at: one.plan for one in worth(scenario, 1).investments if one.kind == "trains"}
    assert (plans[1].fleet_trains, plans[5].fleet_trains) == (4, 8)
    assert all(plan.feasible for plan in plans.values())


def test_with_timetables_every_plan_keeps_its_caps_in_real_trains(brief_spacing):
    answer = worth(scenario_on([line("Only", "ABCD")], closed=()), 1, timetabled=True)
    today = answer.baseline.timetabled.fleet_trains
    assert [one.at for one in answer.helping] == [5, 1]
    for one in answer.investments:
        assert one.plan.timetabled.fleet_trains <= today + one.idea.trains


def test_ctrl_c_keeps_what_was_tried_and_names_the_rest():
    def interrupt(share):
        if share > 0.4:
            raise KeyboardInterrupt

    answer = worth(small(1), 2, progress=interrupt)
    assert (answer.interrupted, answer.timed_out) == (True, False)
    assert {one.effort for one in answer.investments} == {"proven", "untried"}
    assert "went untried, because of the interruption" in answer.to_html()


def test_the_map_does_not_rule_out_what_went_untried(visit):
    def interrupt(share):
        if share >= 0.2:
            raise KeyboardInterrupt

    answer = worth(small(1), 2, progress=interrupt)
    assert {one.effort for one in answer.investments} == {"untried"}
    key = visit(answer.to_html()).locator("#investment-places").inner_text()
    assert "No link or turn-back was found to help." in key
