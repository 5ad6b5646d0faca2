"""The keys of a scenario file, their types, and each fault in them in plain words.

The domain values check their own ranges.
"""

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    create_model,
)
from pydantic_core import PydanticCustomError

from throughrun_moo.domain.checks import MAX_PERIODS
from throughrun_moo.domain.errors import InputError, Problems, listing, suggestion
from throughrun_moo.domain.model_rule import ModelName
from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.inputs.demand.keys import DemandKeys
from throughrun_moo.inputs.stations.reading import StationKeys
from throughrun_moo.inputs.tables.keys import FileKeys, Keys, Text, as_text, file_table

FORMATS = (1, 2)
"""They take the same keys."""

Date = Annotated[dt.date, Field(strict=False), BeforeValidator(as_text)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
TwoNames = Annotated[list[Text], Field(min_length=2, max_length=2)]
Closure = Annotated[list[Text], Field(min_length=2, max_length=3)]
ServicesFile = Annotated[FileKeys | None, BeforeValidator(file_table)]
_HEADERS = {
    "lines": '[lines."NAME"]',
    **{name: f"[[{name}]]" for name in ("links", "periods", "references")},
}
"""The tables whose headers are more than their names in brackets."""
_WANTED = {
    "int_type": "a whole number, without quotes",
    "float_type": "a number, without quotes",
    "finite_number": "a finite number",
    "column_name": "a heading in quotes, or a column's number",
    "links": 'a table headed [[links]] for each link, or "all"',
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


class ThroughKeys(Keys):
    """[through], whose keys [operation], [lines] and [extra] take too."""

    min_frequency: int | None = None
    max_frequency: int | None = None
    formations: list[int] | None = None
    car_capacity: float | None = None
    turnback_min: float | None = None


class ServiceKeys(ThroughKeys):
    """The keys that those three share."""

    allowed_frequencies: list[int] | None = None


class LineKeys(ServiceKeys):
    """[lines."NAME"]."""

    speed_kmh: float | None = None
    separate_track: bool = False
    """Whether the line's name is the `track_name` of each of its sections that has none."""
    fixed: bool | None = None
    colour: str | None = None
    """On the pages: `"#0072b2"`, or a name such as `"green"`."""
    seats: float | None = None


class ExtraKeys(ServiceKeys):
    """[extra]."""

    most: int | None = None
    short_turns: bool | None = None
    through: bool | None = None
    candidates: ServicesFile = None
    """A services table of the only routes that they may run. It needs only `from` and `to`."""
    allow_baseline: bool | None = None
    express: bool | None = None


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


class OperationKeys(ServiceKeys):
    """[operation]."""

    speed_kmh: float | None = None
    transfer_min: float | None = None
    max_load_factor: float | None = None
    max_fleet_cars: int | None = None
    change_penalty_min: float | None = None
    max_trains: int | None = None
    max_train_load_factor: float | None = None
    max_hold_min: float | None = None
    cycle_min: int | None = None
    lock: list[Text] | None = None
    max_turnbacks: int | None = None
    stop_min: float | None = None


class BaselineKeys(Keys):
    """[baseline], of the scenario or of a period."""

    frequencies: list[int] | None = None
    """Trains an hour each way: a number for each line, in the order of the station list."""
    formations: list[int] | None = None
    """Cars per train, in the same order."""
    services: ServicesFile = None
    """A services table, in place of those two."""


if TYPE_CHECKING:
    WeightKeys = Keys
else:
    _WEIGHT_FIELDS = {objective.weight: (float | None, None) for objective in OBJECTIVES}
    WeightKeys = create_model("WeightKeys", __base__=Keys, __doc__="[weights].", **_WEIGHT_FIELDS)


class CostKeys(Keys):
    """[costs]."""

    currency: str | None = None
    car_km: float | None = None
    train_hour: float | None = None
    fleet_car_hour: float | None = None
    passenger_hour: float | None = None


class CrowdingKeys(Keys):
    """[crowding]."""

    seats: float | None = None
    penalty: float | None = None


class CountKeys(FileKeys):
    """[counts]."""

    hours: float = 1
    """How many hours the counts cover."""
    period: Text | None = None
    """The period in which they were taken, if the scenario has several."""


class PrintedKeys(Keys):
    """The figures that a reference's source gives."""

    wait_h: float | None = None
    transfer_h: float | None = None
    detour_h: float | None = None
    crowding_h: float | None = None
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
    """What reports call the plan."""
    frequencies: list[int] | None = None
    """Trains an hour on each line in order, and last for the through service."""
    through: TwoNames | None = None
    """The two ends of the through service, if there is one."""
    cars: list[int] | None = None
    """Cars per train, in the order of `frequencies`."""
    services: ServicesFile = None
    """A services table, in place of those three."""
    weights: list[float] | None = None
    """Those that the plan was chosen for. `weighted` prints it when they are the run's."""
    printed: PrintedKeys = PrintedKeys()
    """Its figures as its source gives them, such as `{ score = 0.87, fleet_cars = 306 }`."""


class PeriodKeys(Keys):
    """One of the [[periods]]."""

    name: Text
    """What `--period` takes."""
    start: Text
    """A time of day, such as `"07:00"`."""
    end: Text
    """The same. A period may pass midnight."""
    demand: Annotated[DemandKeys, BeforeValidator(file_table)] = DemandKeys()
    """Keys that replace those of `[demand]`, one by one."""
    baseline: BaselineKeys = BaselineKeys()
    """Keys that replace those of `[baseline]`, one by one."""


class HourlyKeys(Keys):
    """[hourly]."""

    column: Text | None = None
    """The demand's column of times, if it is not recognised."""
    start: Text = "00:00"
    """When the first hour starts."""
    end: Text = "24:00"
    """When the last hour ends."""


class GtfsKeys(Keys):
    """[gtfs]."""

    agency_name: str = ""
    """The operator. An export needs it, like the next two."""
    agency_url: str = ""
    """Its web address."""
    timezone: str = ""
    """Such as `"Asia/Shanghai"`."""
    start_date: Date | None = None
    """The first day of service. By default it is the day of the export."""
    end_date: Date | None = None
    """The last. By default it is a year on."""
    days: Annotated[list[Weekday], Field(min_length=1)] | None = None
    """Such as `["saturday", "sunday"]`. By default they are Monday to Friday."""
    language: str = ""
    """Such as `"zh-Hans"`. By default it is `"und"`, for undetermined."""


class ScenarioKeys(Keys):
    """The whole file."""

    format: int = FORMATS[0]
    """1 or 2. Both take the same keys."""
    extends: str | None = None
    """The scenario that this is a variant of: a file, a folder or a bundled name."""
    model: ModelName | None = None
    """`"paper"` or `"network"`. By default the lines and the keys decide."""
    name: Text = ""
    """The title of its reports."""
    stations: Annotated[StationKeys, BeforeValidator(file_table)]
    """The station list: a file's name, or a table of the keys that read a file."""
    demand: Annotated[DemandKeys, BeforeValidator(file_table)] = DemandKeys()
    operation: OperationKeys = OperationKeys()
    baseline: BaselineKeys = BaselineKeys()
    weights: WeightKeys = WeightKeys()
    costs: CostKeys | None = None
    crowding: CrowdingKeys | None = None
    counts: Annotated[CountKeys | None, BeforeValidator(file_table)] = None
    references: list[ReferenceKeys] = []
    lines: dict[str, LineKeys] = {}
    through: ThroughKeys = ThroughKeys()
    extra: ExtraKeys | None = None
    links: Annotated[list[LinkKeys] | Literal["all"] | None, PlainValidator(_links)] = None
    """`"all"` for a link at every interchange, or `[]` for none. Otherwise list `[[links]]`."""
    closed: list[Closure] = []
    """Closed track, as pairs of stations: `[["A", "B"]]`. A third name picks the line."""
    periods: Annotated[list[PeriodKeys], Field(max_length=MAX_PERIODS)] = []
    hourly: HourlyKeys | None = None
    gtfs: GtfsKeys = GtfsKeys()


def require_format(document: dict[str, Any], source: str) -> None:
    """Refuse a file of a later version, whose keys may mean something else."""
    if (version := document.get("format", FORMATS[0])) not in FORMATS:
        raise InputError(
            f"{source}: format is {version!r}, and this version reads formats {FORMATS[0]} and "
            f"{FORMATS[-1]}. Upgrade throughrun-moo, or set format = {FORMATS[-1]}, without quotes."
        )


def require_sound_base(document: dict[str, Any], source: str) -> None:
    """Refuse the faulty keys of a file that another extends. That one may add the stations."""
    problems = Problems()
    parse_keys({"stations": "", **document}, source, problems)
    problems.raise_any()


def parse_keys(document: dict[str, Any], source: str, problems: Problems) -> ScenarioKeys:
    """The keys that are sound. The faulty ones become problems, and are left out where possible."""
    require_format(document, source)
    try:
        return ScenarioKeys.model_validate(document)
    except ValidationError as error:
        faults = error.errors()
    for fault in faults:
        problems.add(f"{source}: {_explain(fault)}")
    # The files can still be checked, unless the fault is in the keys that say how to read them.
    faulty = {fault["loc"][0] for fault in faults}
    if faulty & {"stations", "demand", "periods", "hourly", "model", "links"}:
        problems.raise_any()
    sound = {key: value for key, value in document.items() if key not in faulty}
    if "lines" in faulty and isinstance(document["lines"], dict):
        # Without these, lines would seem to share track, and to disagree on it.
        sound["lines"] = {
            name: {"separate_track": True}
            for name, own in document["lines"].items()
            if isinstance(own, dict) and own.get("separate_track")
        }
    return ScenarioKeys.model_validate(sound)


def _explain(fault: Mapping[str, Any]) -> str:
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in fault["loc"])
    place = "".join(steps).removeprefix(".")
    if fault["type"] == "missing":
        return f"the key {place} is missing. Add it."
    if fault["type"] == "extra_forbidden":
        *path, key = fault["loc"]
        known = _names_at(path)
        homes = [table for table in ScenarioKeys.model_fields if key in _names_at([table])]
        if key in ScenarioKeys.model_fields:
            advice = " Move it to the top of the file, above the first [table]."
        elif homes:
            advice = f" It belongs under {_HEADERS.get(homes[0], f'[{homes[0]}]')}."
        else:
            advice = suggestion(key, known)
        advice = advice or f" The keys here are {listing(known, 20)}."
        return f"unknown key {place}.{advice}"
    if fault["loc"][0] == "closed":
        example = 'closed = [["A", "B"], ["C", "D"]]'
        return (
            f"{place} is {fault['input']!r}. Give two stations for each closure, as in {example}."
        )
    wanted = _WANTED.get(fault["type"], "another value").format(**fault.get("ctx", {}))
    return f"{place} is {fault['input']!r}. Give {wanted}."


def keys_at(path: Sequence[str | int]) -> type[Keys] | None:
    """The table that some keys and positions in lists lead to, if they lead to one."""
    keys: type[Keys] | None = ScenarioKeys
    for part in path:
        if keys and part in keys.model_fields:  # the other parts are list positions and line names
            keys = next(_tables_in(keys.model_fields[str(part)].annotation), None)
    return keys


def _names_at(path: Sequence[str | int]) -> list[str]:
    keys = keys_at(path)
    return list(keys.model_fields) if keys else []


def _tables_in(annotation: Any) -> Iterator[type[Keys]]:
    if type(annotation) is type(Keys):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables_in(inner)
