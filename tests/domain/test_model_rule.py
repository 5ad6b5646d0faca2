"""One rule picks the model, for a scenario in code and for one in a file."""

import numpy as np
import pytest

from tests.models.drawn import line
from throughrun_moo import (
    Demand,
    Extra,
    InputError,
    Network,
    Operation,
    Overrides,
    Scenario,
    Station,
)
from throughrun_moo.domain.model_rule import NETWORK_KEYS, network_keys_in
from throughrun_moo.inputs.scenario import schema

LINES = [line("Red", "W* H E*"), line("Blue", "N* H S*")]


def crossing(links=None, **changes):
    return Scenario("Town", Network(LINES, links), Demand(np.ones((5, 5))), **changes)


def test_each_network_key_is_a_key_of_its_table():
    tables = {
        "top": schema.ScenarioKeys,
        "operation": schema.OperationKeys,
        "lines": schema.LineKeys,
        "baseline": schema.BaselineKeys,
        "references": schema.ReferenceKeys,
    }
    known = {name: set(keys.model_fields) for name, keys in tables.items()}
    known["stations"] = set(vars(Station("A", 0)))
    assert [key for key in NETWORK_KEYS if key.name not in known[key.table]] == []


def test_a_key_counts_in_a_file_even_where_it_is_false_or_faulty():
    document = {
        "extra": 3,
        "links": [],
        "operation": {"max_hold_min": "long", "min_frequency": 0},
        "lines": {"A": {"separate_track": False, "fixed": False, "min_frequency": 2}, "B": 1},
        "periods": [7, {"baseline": {"services": 1}}],
        "references": [{"services": "plan.csv"}],
    }
    assert network_keys_in(document) == [
        "links",
        "[extra]",
        "operation.max_hold_min",
        'lines."A".separate_track',
        'lines."A".fixed',
        "periods[2].baseline.services",
        "references[1].services",
    ]


def test_in_code_false_is_no_setting_but_zero_is():
    assert crossing(operation=Operation(lines=[Overrides(fixed=False)])).model == "paper"
    assert crossing(operation=Operation(change_penalty_min=0)).model == "network"


def test_the_papers_model_names_all_that_it_lacks():
    operation = Operation(max_hold_min=1, lines=[Overrides(min_frequency=0, fixed=True)])
    lacking = "no max_hold_min and no fixed and no min_frequency = 0 and no extra and no links"
    with pytest.raises(InputError, match=lacking):
        crossing("all", operation=operation, extra=Extra(), model="paper")
