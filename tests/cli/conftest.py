import pytest

from tests.inputs.samples import dated, text

DATES = ["2025-08-12", "2025-08-13", "2025-08-14"]


@pytest.fixture
def study(example):
    """Three dates of hours 8 and 9, which hold 1 to 6 times the example's trips."""
    example.edit("scenario.toml", "car_capacity = 240", "car_capacity = 700")
    example.write("long.csv", text(dated(DATES)))
    return example.demand("long.csv", "where = { Date = 2025-08-12 }").append("[hourly]")
