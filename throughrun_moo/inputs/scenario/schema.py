"""The keys of a scenario file and their types. The domain values check their own ranges."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, ValidationError

from throughrun_moo.domain.bounds import MAX_PERIODS
from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.tables.keys import FileKeys, Keys, Text, as_text, file_table

FORMAT = 1


Date = Annotated[dt.date, Field(strict=False), BeforeValidator(as_text)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class StationKeys(FileKeys):
    order: Literal["listed", "km"] = "listed"


class ThroughKeys(Keys):
    min_frequency: int | None = None
    max_frequency: int | None = None
    formations: list[int] | None = None
    car_capacity: float | None = None
    turnback_min: float | None = None


class LineKeys(ThroughKeys):
    speed_kmh: float | None = None


class OperationKeys(LineKeys):
    transfer_min: float | None = None
    max_load_factor: float | None = None
    max_fleet_cars: int | None = None


class BaselineKeys(Keys):
    frequencies: Annotated[list[int], Field(min_length=2, max_length=2)] | None = None
    formations: Annotated[list[int], Field(min_length=2, max_length=2)] | None = None


class WeightKeys(Keys):
    time: float | None = None
    imbalance: float | None = None
    car_km: float | None = None
    fleet: float | None = None


class PrintedKeys(Keys):
    wait_h: float | None = None
    transfer_h: float | None = None
    time_h: float | None = None
    imbalance: float | None = None
    car_km: float | None = None
    fleet_cars: int | None = None
    max_load_factor: float | None = None
    score: float | None = None


class ReferenceKeys(Keys):
    name: str
    frequencies: list[int]
    through: Annotated[list[Text], Field(min_length=2, max_length=2)] | None = None
    cars: list[int]
    weights: list[float] | None = None
    printed: PrintedKeys = PrintedKeys()


class PeriodKeys(Keys):
    name: Text
    start: Text
    end: Text
    demand: Annotated[DemandKeys, BeforeValidator(file_table)] = DemandKeys()
    baseline: BaselineKeys = BaselineKeys()


class HourlyKeys(Keys):
    column: Text | None = None
    start: Text = "00:00"
    end: Text = "24:00"


class GtfsKeys(Keys):
    agency_name: str = ""
    agency_url: str = ""
    timezone: str = ""
    start_date: Date | None = None
    end_date: Date | None = None
    days: Annotated[list[Weekday], Field(min_length=1)] | None = None


class ScenarioKeys(Keys):
    format: int = FORMAT
    name: Text = ""
    stations: Annotated[StationKeys, BeforeValidator(file_table)]
    demand: Annotated[DemandKeys, BeforeValidator(file_table)] = DemandKeys()
    operation: OperationKeys = OperationKeys()
    baseline: BaselineKeys = BaselineKeys()
    weights: WeightKeys = WeightKeys()
    references: list[ReferenceKeys] = []
    lines: dict[str, LineKeys] = {}
    through: ThroughKeys = ThroughKeys()
    periods: Annotated[list[PeriodKeys], Field(max_length=MAX_PERIODS)] = []
    hourly: HourlyKeys | None = None
    gtfs: GtfsKeys = GtfsKeys()


_WANTED = {
    "int_type": "a whole number, without quotes",
    "float_type": "a number, without quotes",
    "finite_number": "a finite number",
    "column_name": "a heading in quotes, or a column's number",
    "string_type": "text in quotes",
    "bool_type": "true or false, without quotes",
    "date_from_datetime_parsing": "a date such as 2026-01-31",
    "date_from_datetime_inexact": "a date such as 2026-01-31",
    "list_type": "a list in square brackets",
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
    "literal_error": "{expected}",
    "too_short": "a list of at least {min_length}",
    "too_long": "a list of at most {max_length}",
    "greater_than_equal": "a number of at least {ge}",
}


def parse(document: dict[str, Any], source: str, problems: Problems) -> ScenarioKeys:
    """The keys that are sound. The faulty ones become problems, and are left out where possible."""
    if (version := document.get("format", FORMAT)) != FORMAT:
        raise InputError(
            f"{source}: format is {version!r}, and this version reads format {FORMAT}. "
            f"Upgrade throughrun-moo, or set format = {FORMAT}, without quotes."
        )
    try:
        return ScenarioKeys.model_validate(document)
    except ValidationError as error:
        faults = error.errors()
    for fault in faults:
        problems.add(f"{source}: {_explain(fault)}")
    # The files can still be checked, unless the fault is in the keys that say how to read them.
    faulty = {fault["loc"][0] for fault in faults}
    if faulty & {"stations", "demand", "periods", "hourly"}:
        problems.raise_any()
    return ScenarioKeys.model_validate({k: v for k, v in document.items() if k not in faulty})


def _explain(fault: Mapping[str, Any]) -> str:
    place = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in fault["loc"])[1:]
    if fault["type"] == "missing":
        return f"the key {place} is missing. Add it."
    if fault["type"] == "extra_forbidden":
        *path, key = fault["loc"]
        known = _keys_at(path)
        homes = [table for table in ScenarioKeys.model_fields if key in _keys_at([table])]
        if key in ScenarioKeys.model_fields:
            advice = " Move it to the top of the file, above the first [table]."
        else:
            advice = f" It belongs under [{homes[0]}]." if homes else suggestion(key, known)
        return f"unknown key {place}.{advice or f' The keys here are {listing(known, 20)}.'}"
    wanted = _WANTED.get(fault["type"], "another value").format(**fault.get("ctx", {}))
    return f"{place} is {fault['input']!r}. Give {wanted}."


def _keys_at(path: list[str | int]) -> list[str]:
    keys: type[Keys] | None = ScenarioKeys
    for part in path:
        if keys and part in keys.model_fields:  # the other parts are list positions and line names
            annotation = keys.model_fields[str(part)].annotation
            kinds = (k for k in (annotation, *get_args(annotation)) if type(k) is type(Keys))
            keys = next(kinds, None)
    return list(keys.model_fields) if keys else []
