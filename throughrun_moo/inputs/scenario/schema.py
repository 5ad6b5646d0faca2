"""The keys of a scenario file and their types. The domain values check their own ranges."""

import datetime as dt
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, PlainValidator, TypeAdapter
from pydantic_core import PydanticCustomError

from throughrun_moo.domain.checks import MAX_PERIODS
from throughrun_moo.domain.model_rule import ModelName
from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.tables.keys import FileKeys, Keys, Text, as_text, file_table

FORMATS = (1, 2)
"""They take the same keys."""

Date = Annotated[dt.date, Field(strict=False), BeforeValidator(as_text)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
TwoNames = Annotated[list[Text], Field(min_length=2, max_length=2)]
ServicesFile = Annotated[FileKeys | None, BeforeValidator(file_table)]


class StationKeys(FileKeys):
    """`stations`."""

    order: Literal["listed", "km"] = "listed"


class ThroughKeys(Keys):
    """[through], whose keys [operation], [lines] and [extra] take too."""

    min_frequency: int | None = None
    max_frequency: int | None = None
    formations: list[int] | None = None
    car_capacity: float | None = None
    turnback_min: float | None = None


class LineKeys(ThroughKeys):
    """[lines."NAME"]."""

    speed_kmh: float | None = None
    separate_track: bool = False
    fixed: bool | None = None
    colour: str | None = None


class ExtraKeys(ThroughKeys):
    """[extra]."""

    most: int | None = None
    short_turns: bool | None = None
    through: bool | None = None
    candidates: ServicesFile = None


class LinkKeys(Keys):
    """One of the [[links]]."""

    at: Text
    lines: TwoNames
    toward: TwoNames | None = None


def _links(value: object) -> list[LinkKeys] | Literal["all"]:
    """A union would report each fault once for each of its members."""
    if value == "all":
        return "all"
    if not isinstance(value, list):
        raise PydanticCustomError("links", "links")
    return TypeAdapter(list[LinkKeys]).validate_python(value)


class OperationKeys(ThroughKeys):
    """[operation]."""

    speed_kmh: float | None = None
    transfer_min: float | None = None
    max_load_factor: float | None = None
    max_fleet_cars: int | None = None
    change_penalty_min: float | None = None
    max_trains: int | None = None
    max_train_load_factor: float | None = None
    max_hold_min: float | None = None


class BaselineKeys(Keys):
    """[baseline], of the scenario or of a period."""

    frequencies: list[int] | None = None
    formations: list[int] | None = None
    services: ServicesFile = None


class WeightKeys(Keys):
    """[weights]."""

    time: float | None = None
    imbalance: float | None = None
    car_km: float | None = None
    fleet: float | None = None


class CostKeys(Keys):
    """[costs]."""

    currency: str | None = None
    car_km: float | None = None
    train_hour: float | None = None
    fleet_car_hour: float | None = None
    passenger_hour: float | None = None


class PrintedKeys(Keys):
    """The figures that a reference's source gives."""

    wait_h: float | None = None
    transfer_h: float | None = None
    detour_h: float | None = None
    time_h: float | None = None
    imbalance: float | None = None
    car_km: float | None = None
    fleet_cars: int | None = None
    fleet_trains: int | None = None
    max_load_factor: float | None = None
    score: float | None = None


class ReferenceKeys(Keys):
    """One of the [[references]]."""

    name: str
    frequencies: list[int] | None = None
    through: TwoNames | None = None
    cars: list[int] | None = None
    services: ServicesFile = None
    weights: list[float] | None = None
    printed: PrintedKeys = PrintedKeys()


class PeriodKeys(Keys):
    """One of the [[periods]]."""

    name: Text
    start: Text
    end: Text
    demand: Annotated[DemandKeys, BeforeValidator(file_table)] = DemandKeys()
    baseline: BaselineKeys = BaselineKeys()


class HourlyKeys(Keys):
    """[hourly]."""

    column: Text | None = None
    start: Text = "00:00"
    end: Text = "24:00"


class GtfsKeys(Keys):
    """[gtfs]."""

    agency_name: str = ""
    agency_url: str = ""
    timezone: str = ""
    start_date: Date | None = None
    end_date: Date | None = None
    days: Annotated[list[Weekday], Field(min_length=1)] | None = None
    language: str = ""


class ScenarioKeys(Keys):
    """The whole file."""

    format: int = FORMATS[0]
    model: ModelName | None = None
    name: Text = ""
    stations: Annotated[StationKeys, BeforeValidator(file_table)]
    demand: Annotated[DemandKeys, BeforeValidator(file_table)] = DemandKeys()
    operation: OperationKeys = OperationKeys()
    baseline: BaselineKeys = BaselineKeys()
    weights: WeightKeys = WeightKeys()
    costs: CostKeys | None = None
    references: list[ReferenceKeys] = []
    lines: dict[str, LineKeys] = {}
    through: ThroughKeys = ThroughKeys()
    extra: ExtraKeys | None = None
    links: Annotated[list[LinkKeys] | Literal["all"] | None, PlainValidator(_links)] = None
    periods: Annotated[list[PeriodKeys], Field(max_length=MAX_PERIODS)] = []
    hourly: HourlyKeys | None = None
    gtfs: GtfsKeys = GtfsKeys()
