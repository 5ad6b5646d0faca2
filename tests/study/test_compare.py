"""Options side by side, on lines whose figures can be worked out by hand."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest

from tests.cases import tiny, with_operation
from tests.networks import crowded
from tests.search.test_least_cost import PRICES
from tests.study.test_closures import LONG, line, scenario_on
from throughrun_moo import (
    Demand,
    InputError,
    Network,
    Plan,
    Service,
    compare,
    evaluate,
    improve,
    solve_weighted,
)

SHORT = line("Only", "ABCD", turnbacks="BC")
BASE = scenario_on([SHORT], closed=())


def only(base, option, **arguments):
    (found,) = compare(base, [option], **arguments).options
    return found


def text_of(base, option):
    return json.loads(compare(base, [option]).to_json())["options"][0]["text"]


def on_lines(base, *lines, dropped=0):
    """The same trips, by the stations' names. New stations have none."""
    network = Network(lines)
    trips = np.zeros((len(network.names),) * 2)
    shared = [name for name in network.names if name in base.network.names]
    old, new = ([one.numbers[name] for name in shared] for one in (base.network, network))
    trips[np.ix_(new, new)] = base.demand.trips[np.ix_(old, old)]
    return replace(base, network=network, demand=Demand(trips, dropped=dropped))


def test_slower_running_loses_exactly_its_extra_riding_time():
    """8 of the 12 trips ride from B to C or back, which takes 2 minutes more."""
    slower = on_lines(BASE, replace(SHORT, run_min=(5, 7, 5)))
    option = only(BASE, slower)
    assert option.saved_h == pytest.approx(-8 * 2 / 60, abs=1e-12)
    assert option.plan.time_h == pytest.approx(option.base.plan.time_h)  # T cannot see it
    assert (option.slower_trips, option.impact.worst_loss.minutes) == (8, pytest.approx(2))
    assert text_of(BASE, slower) == "Running times: Only +2.0 min."


def test_a_tunnel_saves_time_though_it_raises_t():
    tunnel = replace(line("Tunnel", "AD"), run_min=(1,))
    variant = on_lines(BASE, SHORT, tunnel)
    variant = replace(variant, baseline=[*BASE.baseline, Service("Tunnel", 2, 2)])
    option = only(BASE, variant)
    assert option.plan.time_h > option.base.plan.time_h
    assert option.saved_h == pytest.approx(option.base.plan.journey_h - option.plan.journey_h)
    assert option.saved_h > 0
    assert text_of(BASE, variant).startswith("Add the line Tunnel. Add Tunnel trains between A")


def test_stations_are_matched_by_name_whatever_their_order():
    uneven = replace(BASE, demand=Demand(np.arange(16.0).reshape(4, 4)))
    extended = on_lines(uneven, line("Only", "EDCBA"))
    option = only(uneven, extended)
    assert (option.saved_h, option.stranded_trips, option.changes) == (pytest.approx(0), 0, ())
    assert text_of(uneven, extended) == "Add the station E. Remove a turn-back at B, C and D."


def test_trips_that_one_side_drops_are_the_same_demand_and_others_are_not():
    longer = scenario_on([line("Only", "ABCDE", turnbacks="BC")], closed=())
    shorter = on_lines(longer, SHORT, dropped=8)
    opened = compare(shorter, [longer])
    (option,) = opened.options
    assert (option.saved_h, option.new_trips) == (pytest.approx(0), 8)
    assert opened.beaten_by(option) == []  # though it needs more trains, and saves nobody time
    assert "serves 8 trips an hour at its new stations" in opened.to_json()
    assert only(longer, shorter).stranded_trips == 8

    more = replace(BASE, demand=Demand(2 * BASE.demand.trips, "invented"))
    answer = compare(BASE, {"longer": longer, "more": more})
    assert [one.saved_h for one in answer.options] == [None, None]
    assert [answer.beaten_by(one) for one in answer.columns] == [[], [], []]
    assert "longer and more have other demand" in answer.to_html()
    assert "more: Demand is invented" in answer.to_html()


def test_a_closure_is_measured_on_the_trips_that_have_a_way_in_both():
    base = replace(scenario_on([LONG], closed=()), costs=PRICES)
    option = only(base, replace(base, closed=[["C", "D"]]))
    assert option.stranded_trips == 34
    assert option.plan.journey_min < option.base.plan.journey_min  # the long trips are gone
    assert (option.saved_h, option.net_gain) == (pytest.approx(0), None)
    assert option.changes == option.later_changes == ()


def test_an_option_that_breaks_limits_or_strands_trips_is_shown():
    options = {"dense": [Service("Only", 20, 2)], "part": [Service("Part", 6, 2, ["A", "C"])]}
    dense, part = compare(BASE, options).options
    assert [one.limit for one in dense.plan.violations] == ["max_frequency"]
    assert dense.saved_h == pytest.approx(12 * (5 - 1.5) / 60)
    assert (part.stranded_trips, part.saved_h) == (6, pytest.approx(0))
    assert part.plan.journey_h == pytest.approx((6 * 5 + 8 * 5) / 60)


def test_one_option_beats_another_only_if_it_is_no_worse_on_every_count():
    """Five trains an hour need four trains, as six do. Nine need six."""
    plans = {name: [Service("Only", trains, 2)] for name, trains in (("5", 5), ("6", 6), ("9", 9))}
    answer = compare(BASE, plans)
    beaten = {one.name: [by.name for by in answer.beaten_by(one)] for one in answer.columns}
    assert beaten == {"baseline": [], "5": ["baseline", "6"], "6": [], "9": []}
    priced = compare(replace(BASE, costs=PRICES), plans)
    assert priced.beaten_by(priced.options[0]) == []  # it runs fewer car-km
    cheap = replace(BASE, costs=replace(PRICES, car_km=1))
    assert text_of(priced.scenario, cheap) == "Settings: costs.car_km 1."
    nine = priced.options[2]
    more_cost = nine.plan.operating_cost - priced.baseline.operating_cost
    assert nine.net_gain == pytest.approx(PRICES.passenger_hour * nine.saved_h - more_cost)


def test_with_changes_a_variant_is_improved_within_the_bases_trains():
    base = scenario_on([LONG], closed=())
    closed = replace(base, closed=[["C", "D"]])
    today = evaluate(base, base.baseline)
    caps = {"max_trains": today.fleet_trains, "max_fleet_cars": today.fleet_cars}
    option = only(base, closed, changes=2)
    assert option.plan.plan == improve(closed.with_caps(caps), 2).recommended.plan
    assert option.plan.fleet_trains > improve(closed, 2).recommended.fleet_trains
    assert option.later_changes

    crawling = with_operation(base, speed_kmh=3)
    answer = compare(base, {"crawl": crawling}, changes=1)
    assert "max_trains" in [one.limit for one in answer.options[0].plan.violations]
    assert answer.warnings[0].startswith("crawl: its baseline is shown unchanged.")


def test_the_papers_model_holds_until_an_option_needs_the_other():
    scenario = tiny()
    best = solve_weighted(scenario, "exact")
    answer = compare(scenario, [best, Plan.independent(7, 7, 3, 3)])
    first, second = answer.options
    assert (answer.format, first.name, second.name) == (1, "Option 1", "Option 2")
    assert first.plan.plan == best.recommended.plan
    assert first.saved_h == pytest.approx(best.baseline.time_h - best.recommended.time_h)

    penalised = with_operation(scenario.in_network_model(), change_penalty_min=3)
    answer = compare(scenario, {"penalty": penalised, "best": best})
    assert {one.scenario.model for one in answer.columns} == {"network"}
    assert "which option 'penalty' needs" in answer.notes[-1]


@pytest.mark.parametrize("idle", [0, 1])
def test_two_lines_moved_to_the_network_model_strand_what_any_network_does(idle):
    pair = tiny().in_network_model()
    plain = replace(pair, network=Network(pair.network.lines))
    plan = [Service(pair.network.lines[1 - idle].name, 7, 3)]
    refusals = []
    for scenario in (pair, plain):
        with pytest.raises(InputError, match="with no way") as refusal:
            evaluate(scenario, plan)
        refusals.append(str(refusal.value))
        assert only(scenario, plan).plan.detour_h == 0  # one line has no way round
    assert refusals[0] == refusals[1]


def test_an_option_named_baseline_is_told_from_the_bases():
    table = compare(BASE, {"baseline": [Service("Only", 5, 2)]}).to_dataframe()
    assert table.name.tolist() == ["baseline (2)", "baseline"]
    assert table.beaten_by.tolist() == ["", "baseline (2)"]


def test_crowding_on_one_side_alone_is_warned_of():
    assert "counts crowding" in compare(BASE, [crowded(BASE)]).warnings[0]


def test_an_answer_is_a_table_and_survives_a_pickle():
    answer = compare(BASE, {"nine": [Service("Only", 9, 2)]})
    table = answer.to_dataframe()
    assert table.name.tolist() == ["baseline", "nine"]
    assert table.saved_h.tolist() == [0, answer.options[0].saved_h]
    assert pickle.loads(pickle.dumps(answer)).to_json() == answer.to_json()
    assert "Saves, min a trip" in answer._repr_html_()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([], "there are 0 options. Give from 1 to 12"),
        ([BASE.baseline] * 13, "there are 13 options"),
        ("plan.csv", "Give a list of them"),
        ([42], "Option 1: the plan is 42"),
        ({"a": BASE.baseline, "A": BASE.baseline}, "are both named 'A'"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        compare(BASE, options)
