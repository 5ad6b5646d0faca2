"""The fields of a plan's record, for each stored format.

They are listed here, and never taken from a class, so that a new field on a class changes no file.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from throughrun_moo.domain.plans.plan import SERVICES

if TYPE_CHECKING:
    from throughrun_moo.domain.plans.changes import Change, Offer
    from throughrun_moo.domain.plans.evaluation import Evaluation
    from throughrun_moo.domain.track.network import Network

Record = dict[str, Any]

FORMAT_OF_MODEL = {"paper": 1, "network": 2}
"""The format in which each model's results are stored."""

FORMAT_1_PLAN = (
    "frequency_a",
    "frequency_b",
    "frequency_through",
    "from_station",
    "to_station",
    "cars_a",
    "cars_b",
    "cars_through",
)
FORMAT_1_FIGURES = (
    "wait_h",
    "transfer_h",
    "time_h",
    "imbalance",
    "car_km",
    "fleet_cars",
    "max_load_factor",
    "score",
    "feasible",
    "demand_basis",
    "fleet_trains",
    "train_km",
)
FORMAT_2_SERVICE = ("name", "frequency", "cars", "trains", "max_load_factor")
FORMAT_2_FIGURES = (
    "wait_h",
    "transfer_h",
    "detour_h",
    "time_h",
    "imbalance",
    "car_km",
    "fleet_cars",
    "fleet_trains",
    "train_km",
    "max_load_factor",
    "score",
    "feasible",
    "demand_basis",
)
MONEY = ("operating_cost", "time_value")
"""Fields of a record in either format, where the scenario has prices."""
_LAST_FIGURES = ("journey_h",)
"""They follow all others, so that every older column of a CSV file keeps its place."""
CROWDING = ("crowding_h", "equilibrium_gap")
"""Fields of a record, where the scenario counts crowding."""
VIOLATION = (
    "limit",
    "value",
    "allowed",
    "message",
    "service",
    "section",
    "direction",
    "station",
    "amount",
    "toward",
)


def picked(value: object, names: tuple[str, ...]) -> Record:
    """Some attributes of a value, by name."""
    return {name: getattr(value, name) for name in names}


def stored_service_ids(model: str, names: Sequence[str]) -> dict[str, str]:
    """What a model's format calls each service, by its name. The lines' own come first."""
    ids = SERVICES if FORMAT_OF_MODEL[model] == 1 else names
    return dict(zip(names, ids, strict=False))


def format_1_record(evaluation: "Evaluation") -> Record:
    """A plan of the paper's model, with its figures."""
    return picked(evaluation.plan, FORMAT_1_PLAN) | _figures(evaluation, FORMAT_1_FIGURES)


def format_2_record(evaluation: "Evaluation") -> Record:
    """A list of services, with its figures."""
    # Not from its `services`, which a large front has no room for.
    columns = evaluation.routes, evaluation.sizes, evaluation.trains, evaluation.load_factors
    services = [
        dict(zip(FORMAT_2_SERVICE, (route.name, *size, trains, load), strict=True))
        for route, size, trains, load in zip(*columns, strict=True)
    ]
    if evaluation.has_stop_min:
        for service, route in zip(services, evaluation.routes, strict=True):
            service["skips"] = list(route.skipped)
    return {"services": services} | _figures(evaluation, FORMAT_2_FIGURES)


def change_record(change: "Change") -> Record:
    """One change to the baseline, with its service before and after."""

    def record(offer: "Offer") -> Record:
        sizes = {"name": offer.route.name, "frequency": offer.frequency, "cars": offer.cars}
        return sizes | ({"skips": list(offer.route.skipped)} if change.touches_express else {})

    before, after = (offer and record(offer) for offer in change)
    return {"kind": change.kind, "service": change.route.name, "before": before, "after": after}


def flat_records(network: "Network", evaluations: Sequence["Evaluation"]) -> list[Record]:
    """Records as rows of one table, for CSV and DataFrames. Those of format 1 are flat already.

    Each line gets the columns `frequency_NAME` and `cars_NAME`. Each extra service gets
    `extra_N`, which holds its name, and `extra_N_from`, `extra_N_to`, `extra_N_frequency` and
    `extra_N_cars`. Where stations may be skipped, it also gets `extra_N_skips`.
    """
    if "services" not in evaluations[0].to_record():
        return [evaluation.to_record() for evaluation in evaluations]
    most = max(sum(route.kind != "own" for route in one.routes) for one in evaluations)
    return [
        _service_columns(network, evaluation, most) | _figures(evaluation, FORMAT_2_FIGURES)
        for evaluation in evaluations
    ]


def _figures(evaluation: "Evaluation", names: tuple[str, ...]) -> Record:
    if evaluation.held_load_factor is not None:
        names += ("held_load_factor",)
    if evaluation.operating_cost is not None:
        names += MONEY
    names += _LAST_FIGURES + CROWDING * evaluation.counts_crowding
    if evaluation.has_closure or evaluation.stranded_trips:
        names += ("stranded_trips",)
    return picked(evaluation, names)


def _service_columns(network: "Network", evaluation: "Evaluation", most: int) -> Record:
    row: Record = {}
    services = list(zip(evaluation.routes, evaluation.sizes, strict=True))
    sizes = {route.name: size for route, size in services}
    for line in network.lines:
        row[f"frequency_{line.name}"], row[f"cars_{line.name}"] = sizes.get(line.name, (0, 0))
    extras = [
        (route.name, *route.ends, *size, ";".join(route.skipped) if route.skips else None)
        for route, size in services
        if route.kind != "own"
    ]
    unused = [(None, None, None, 0, 0, None)] * (most - len(extras))
    parts = ["", "_from", "_to", "_frequency", "_cars", *["_skips"] * evaluation.has_stop_min]
    for number, values in enumerate([*extras, *unused], start=1):
        row.update(zip((f"extra_{number}{part}" for part in parts), values, strict=False))
    return row
