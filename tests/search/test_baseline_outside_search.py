"""Today's services may be ones that a search cannot choose. No claim may then pass them over."""

from dataclasses import replace

import numpy as np
import pytest

from tests.models.drawn import line
from throughrun_moo import (
    Demand,
    Evolution,
    Extra,
    Network,
    NoFeasiblePlanError,
    Operation,
    Overrides,
    Scenario,
    Service,
    solve_weighted,
)
from throughrun_moo.reports.words import proof, verdict
from throughrun_moo.study.answers.warnings import input_warnings
from throughrun_moo.study.check import check

SHORT_TURN = Service("Short", 8, 6, ["B", "D"])


def busy_middle(extra, **operation):
    """Six trains an hour carry 10,368 at most, and 15,000 ride from B to D."""
    trips = np.full((5, 5), 200)
    trips[1, 3] = 15_000
    network = Network([line("Main", "A B* C D* E", km=[3, 3, 3, 9])])
    today = [Service("Main", 6, 6), SHORT_TURN]
    return Scenario("Busy", network, Demand(trips), Operation(**operation), today, extra=extra)


@pytest.mark.parametrize(
    ("extra", "remedy"),
    [
        (Extra(most=0), "extra.most is 0"),
        (Extra(short_turns=False), "'Short' is a short-turn. Set extra.short_turns = true"),
        (Extra(candidates=[Service("Idea", 0, 0, ["A", "D"])]), "'Short' is not in extra.cand"),
    ],
)
def test_a_warning_names_what_leaves_the_baseline_out(extra, remedy):
    (warning,) = input_warnings(busy_middle(extra))
    assert warning.startswith("a search cannot choose the baseline")
    assert remedy in warning


@pytest.mark.parametrize("extra", [Extra(most=1), Extra(candidates=[SHORT_TURN])])
def test_a_baseline_within_the_search_needs_no_warning(extra):
    assert input_warnings(busy_middle(extra)) == ()


def test_through_routes_that_are_no_candidates():
    track = [line("A", "P X Y Q"), line("B", "R X Z Y S", km=[3, 4, 4, 3])]
    own = [Service("A", 6, 6), Service("B", 6, 6)]
    scenario = Scenario("Two ways", Network(track, "all"), Demand(np.ones((7, 7))))

    def warnings(stations, **extra):
        today = [*own, Service("X", 6, 6, stations.split())]
        return " ".join(input_warnings(replace(scenario, baseline=today, extra=Extra(**extra))))

    assert warnings("P S") == ""
    assert "not the shortest route" in warnings("P Z S")
    assert "Set extra.through = true" in warnings("P S", through=False)
    assert "runs the whole of line 'A'" in warnings("P Q")


def test_a_proof_names_its_scope_and_a_better_baseline_is_recommended():
    result = solve_weighted(busy_middle(Extra(most=0)))
    assert result.best.score > 1
    assert proof.proof_sentence(result).text.endswith("plans without extra services.")
    assert verdict.cautions(result)[0].text.endswith("does better than this plan: keep it.")


def test_a_refusal_does_not_blame_limits_that_the_baseline_keeps():
    scenario = busy_middle(Extra(most=0), lines=[Overrides(fixed=True)])
    words = r"no plan without extra services is feasible(.|\n)*baseline keeps every limit"
    with pytest.raises(NoFeasiblePlanError, match=words):
        solve_weighted(scenario)


def test_check_finds_a_plan_feasible_where_only_the_baseline_is():
    # Main is fixed without a service of its own, so a search of own services runs no train.
    scenario = busy_middle(Extra(most=0), lines=[Overrides(fixed=True)])
    halves = [Service("West", 8, 6, ["A", "D"]), Service("East", 8, 6, ["B", "E"])]
    checkup = check(replace(scenario, baseline=halves))
    assert checkup.demands[0].refusal is not None
    assert (checkup.feasibility, checkup.nothing_can_run) == ("feasible", False)


def test_a_refusal_names_the_sections_minimum_and_the_caps_in_force():
    network = Network([line("Main", "A B* C", caps={"A": 4})])
    operation = Operation(lines=[Overrides(min_frequency=0)])
    scenario = Scenario("Capped", network, Demand(np.arange(9).reshape(3, 3)), operation)
    with pytest.raises(NoFeasiblePlanError, match=r"Loosen operation.min_frequency.*max_turnbacks"):
        solve_weighted(replace(scenario, extra=Extra(most=0)), evolution=Evolution(generations=2))
