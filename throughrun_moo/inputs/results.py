"""The plans of a result that was saved with --json. Each format has a reader of its own."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from throughrun_moo.domain.demand import check_variation
from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.domain.model_rule import ModelName
from throughrun_moo.domain.operation import CAPS
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.plans.records import FORMAT_1_PLAN, Record
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.scenario import AnyPlan
from throughrun_moo.inputs.tables import encoding
from throughrun_moo.inputs.tables.files import read_bytes

_REMEDY = "Give a file that holds what weighted, pareto, evaluate or day printed with --json."
_UPGRADE = "Upgrade throughrun-moo."


@dataclass(frozen=True)
class SavedPlan:
    """One plan of a saved result."""

    plan: AnyPlan
    period: str | None
    record: Record
    """As it was saved, with the figures that the plan had then."""


class SavedDemand(NamedTuple):
    """The --across, --values, --hold and --growth that a result was planned with."""

    across: str | None = None
    values: list[str] | None = None
    hold: float | None = None
    growth: float | None = None


@dataclass(frozen=True)
class SavedResult:
    """A result that was saved with --json."""

    path: Path
    plans: list[SavedPlan]
    model: ModelName
    """The one in which its plans were scored."""
    source: str | None
    """Its scenario, as it was named then."""
    is_day: bool = False
    """There is a plan for each period, rather than plans to choose from."""
    recommends_another: bool = False
    """Its verdict was for a plan without through trains, which is not among `plans`."""
    timetabled_caps: Mapping[str, Any] = field(default_factory=dict)
    """The run's own caps, where its plan was chosen for a timetable that keeps them."""
    demand: SavedDemand = field(default_factory=SavedDemand)


def read_result(path: Path) -> SavedResult:
    """Read a result of any format that this version knows.

    Args:
        path: A file that holds what a command printed with --json.
    """
    document = _document(path)
    version = _field(document, "format", object)
    if version == 1:
        saved = _format_1_result(path, document)
    elif version == 2:
        saved = _format_2_result(path, document)
    else:
        raise InputError(
            f"{path}: format is {version!r}, and this version reads formats 1 and 2. "
            f"{_UPGRADE if isinstance(version, int) else _REMEDY}"
        )
    if not saved.plans:
        raise InputError(f"{path} holds no plans. {_REMEDY}")
    caps: dict[str, Any] = {}
    if document.get("timetabled"):
        caps = _field(document, "caps", dict) or {}
    return replace(
        saved,
        timetabled_caps={key: _whole(caps[key]) for key in CAPS if key in caps},
        demand=_demand(path, document.get("demand")),
    )


def _demand(path: Path, fields: object) -> SavedDemand:
    across = _field(fields, "across", object)
    demand = SavedDemand(
        across=_field(across, "column", object),
        values=_field(across, "values", object),
        hold=_field(across, "hold", object),
        growth=_field(fields, "growth", object) or None,
    )
    with located(f"{path}, demand: "):
        if across is not None and not (demand.across and isinstance(demand.values, list)):
            raise InputError(f"across is {across!r}, and no column with its values. {_REMEDY}")
        check_variation(*demand)
    return demand


def _plans(path: Path, document: Record, read: Callable[[Any], AnyPlan]) -> list[SavedPlan]:
    """One for each period of a day, or else those to choose from."""
    plans = []
    for number, period in enumerate(_field(document, "periods", list) or [], start=1):
        record = _field(period, "plan", dict)
        with located(f"{path}, period {number}: "):
            plans.append(SavedPlan(read(record), _field(period, "name", str), record))
    if plans:
        return plans
    for number, record in enumerate(_field(document, "plans", list) or [], start=1):
        with located(f"{path}, plan {number}: "):
            plans.append(SavedPlan(read(record), _about(document, "period"), record))
    return plans


def _format_1_result(path: Path, document: Record) -> SavedResult:
    """The paper's model: plans to choose from, or one for each period of a day."""
    plans = _plans(path, document, _format_1_plan)
    is_day = bool(_field(document, "periods", list))
    recommended = _field(document, "recommended", dict)
    is_search = document.get("command") != "evaluate"
    is_another = bool(is_search and plans and recommended and recommended != plans[0].record)
    return SavedResult(path, plans, "paper", _about(document, "source"), is_day, is_another)


def _format_1_plan(record: Any) -> Plan:
    _require_fields(record, "the plan", FORMAT_1_PLAN)
    for name in ("from_station", "to_station"):
        if not isinstance(record[name], str | None):
            raise InputError(f"{name} is {record[name]!r}. Give a station's name, or null.")
    return Plan(**{name: _whole(record[name]) for name in FORMAT_1_PLAN})


def _format_2_result(path: Path, document: Record) -> SavedResult:
    """The network model: each plan names its services, and the document holds their routes."""
    model = document.get("model")
    if model != "network":
        raise InputError(
            f"{path}: model is {model!r}, and this version reads the model 'network' in format 2. "
            f"{_UPGRADE if isinstance(model, str) else _REMEDY}"
        )
    plans = _plans(path, document, lambda record: _format_2_plan(record, document))
    is_day = bool(_field(document, "periods", list))
    return SavedResult(path, plans, "network", _about(document, "source"), is_day)


def _format_2_plan(record: Any, document: Record) -> tuple[Service, ...]:
    _require_fields(record, "the plan", ("services",))
    entries = record["services"]
    if not isinstance(entries, list) or not entries:
        raise InputError(f"services is {entries!r}, and no list of services. {_REMEDY}")
    services = []
    for number, entry in enumerate(entries, start=1):
        with located(f"service {number}: "):
            services.append(_format_2_service(entry, document))
    return tuple(services)


def _format_2_service(entry: Any, document: Record) -> Service:
    _require_fields(entry, "the service", ("name", "frequency", "cars"))
    name = entry["name"]
    if not isinstance(name, str):
        raise InputError(f"name is {name!r}. Give the service's name, as it stands under routes.")
    stations = _field(document.get("routes"), name, list)
    if not stations or not all(isinstance(station, str) for station in stations):
        raise InputError(f"routes has no list of station names for {name!r}. {_REMEDY}")
    line = _field(document.get("route_lines"), name, object)
    if not isinstance(line, str | None):
        raise InputError(f"route_lines has {line!r} for {name!r}. Give a line's name, or null.")
    return Service(name, _whole(entry["frequency"]), _whole(entry["cars"]), stations, line)


def _document(path: Path) -> Any:
    content = read_bytes(path)
    try:
        # A shell's redirection may have written UTF-16 or a code page.
        return json.loads(content.decode(encoding.detect(content).name).strip("\ufeff\x1a"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON ({error}). {_REMEDY}") from None


def _about(document: Record, key: str) -> str | None:
    """What a document says of its scenario."""
    value: str | None = _field(document.get("scenario"), key, str)
    return value


def _field(parent: object, key: str, kind: type) -> Any:
    """The field, or None where it is missing or of another kind."""
    value = parent.get(key) if isinstance(parent, dict) else None
    return value if isinstance(value, kind) else None


def _require_fields(record: object, noun: str, names: tuple[str, ...]) -> None:
    if not isinstance(record, dict):
        raise InputError(f"{noun} is missing. {_REMEDY}")
    for name in names:
        if name not in record:
            raise InputError(f"{name} is missing. {_REMEDY}")


def _whole(value: Any) -> Any:
    """Some tools write 6 back as 6.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
