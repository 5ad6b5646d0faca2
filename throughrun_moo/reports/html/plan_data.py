"""What a page's scripts need in order to show any of a set of plans."""

import shlex
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from throughrun_moo.domain.evaluation import Evaluation
from throughrun_moo.domain.scenario import Scenario
from throughrun_moo.model.paper_rule.limits import service_names
from throughrun_moo.model.paper_rule.scoring import Model
from throughrun_moo.reports.html.figures import SERVICE_COLOURS
from throughrun_moo.reports.wording import measures_of

_PAGE_FIELDS = ("trains", "violations")


def packed(plans: Sequence[Evaluation]) -> dict[str, Any]:
    """Plans as rows under one list of field names, which keeps a large front small."""
    fields = [*plans[0].to_record(), *_PAGE_FIELDS]
    rows = [
        [*plan.to_record().values(), plan.trains, [v.message for v in plan.violations]]
        for plan in plans
    ]
    return {"fields": fields, "rows": rows}


def setting(
    scenario: Scenario, baseline: Evaluation, plans: Sequence[Evaluation]
) -> dict[str, Any]:
    """The lines, the limits and the load terms of every route that these plans use."""
    model, network, operation = Model(scenario), scenario.pair, scenario.operation
    routes = []
    for through, plan in {
        one.paper_plan.through: one.paper_plan for one in plans if one.paper_plan.through
    }.items():
        row = model.row(plan)
        riders = model.assignment.riders(row[3], [row[4]])
        shared = np.flatnonzero(riders.served[0, 2])
        terms = riders.loads[0, :, 2][..., shared].round(8)
        routes.append({"ends": through, "sections": shared.tolist(), "terms": terms.T.tolist()})
    period = [f"--period {shlex.quote(scenario.period.name)}"] if scenario.period else []
    turnbacks = [name for names in network.turnbacks for name in names]
    return {
        "lines": [line.names for line in network.lines],
        "junction": network.junction,
        "services": service_names(scenario),
        "colours": SERVICE_COLOURS,
        "capacities": [rules.car_capacity for rules in operation.rules],
        "limit": operation.max_load_factor,
        "totals": model.assignment.total_loads.T.round(8).tolist(),
        "routes": routes,
        "baseline": packed([baseline]),
        "measures": [asdict(one) | {"label": one.label} for one in measures_of(baseline)],
        "command": [shlex.join(["throughrun-moo", "evaluate", scenario.source]), *period],
        "quoted": [[name, shlex.quote(name)] for name in turnbacks],
        "weights": scenario.weights,
    }
