"""The fields of a plan's record, for each stored format.

They are listed here, and never taken from a class, so that a new field on a class changes no file.
"""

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
)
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
)


def picked(value: object, names: tuple[str, ...]) -> dict[str, object]:
    """Some attributes of a value, by name."""
    return {name: getattr(value, name) for name in names}
