"""The plans of a result that was saved with --json. Each format has a reader of its own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from throughrun_moo.domain.checks import MAX_EXTRA_SERVICES
from throughrun_moo.domain.demand import check_variation
from throughrun_moo.domain.errors import InputError, located
from throughrun_moo.domain.model_rule import ModelName
from throughrun_moo.domain.objectives import Weights
from throughrun_moo.domain.operation import CAPS, RULES
from throughrun_moo.domain.plans.plan import Plan
from throughrun_moo.domain.plans.records import FORMAT_1_PLAN, Record
from throughrun_moo.domain.plans.services import Service
from throughrun_moo.domain.scenario import AnyPlan, Fingerprint
from throughrun_moo.inputs.saved_json import read_json

_REMEDY = (
    "Give a file that holds what weighted, pareto, improve, evaluate, day or timetable printed "
    "with --json."
)
_UPGRADE = "Upgrade throughrun-moo."
_SERVICE_FIELDS = ("name", "frequency", "cars")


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
    source: str
    """Its scenario, as it was named then; or nothing."""
    is_day: bool = False
    """There is a plan for each period, rather than plans to choose from."""
    is_ladder: bool = False
    """Its `plans` are the rungs of `improve`."""
    advised: SavedPlan | None = None
    """The plan that a search recommended. It need not be among `plans`."""
    fingerprint: Fingerprint | None = None
    """Of its scenario's files. An older result has none, nor has that of a scenario in code."""
    extra: int | None = None
    """The run's --extra."""
    caps: Mapping[str, Any] = field(default_factory=dict)
    """Those that the run's options set, by their keys in `Operation`."""
    weights: Weights | None = None
    least_cost: bool = False
    demand: SavedDemand = field(default_factory=SavedDemand)
    is_trial: bool = False
    """Whether it is of `evaluate --across`, whose figures may be of a mean that it leaves out."""


def read_result(path: Path) -> SavedResult:
    """Read a result of any format that this version knows.

    Args:
        path: A file that holds what a command printed with --json.
    """
    document = read_json(path, _REMEDY)
    version = _field(document, "format", object)
    if version == 1:
        saved = _format_1_result(path, document)
    elif version == 2:
        saved = _format_2_result(path, document)
    elif version is None:
        raise InputError(f"{path} has no format, so it is no saved result. {_REMEDY}")
    else:
        raise InputError(
            f"{path}: format is {version!r}, and this version reads the numbers 1 and 2 there. "
            f"{_UPGRADE if isinstance(version, int) else _REMEDY}"
        )
    if not saved.plans:
        raise InputError(f"{path} holds no plans. {_REMEDY}")
    caps = _field(document, "caps", dict) or {}
    demand = _demand(path, document.get("demand"))
    return replace(
        saved,
        fingerprint=_fingerprint(document),
        extra=_extra(document),
        caps={key: _whole(caps[key]) for key in (*CAPS, *RULES) if key in caps},
        weights=_weights(path, document),
        least_cost=document.get("least_cost") is True,
        demand=demand,
        is_trial="across" in document and not demand.across,
    )


def _fingerprint(document: Record) -> Fingerprint | None:
    digests = _field(document.get("scenario"), "files", dict)
    return Fingerprint(_about(document, "path"), digests) if digests else None


def _extra(document: Record) -> int | None:
    options = _field(document.get("scenario"), "options", list) or []
    for flag, value in zip(options[::2], map(str, options[1::2]), strict=False):
        if flag == "--extra" and value in map(str, range(MAX_EXTRA_SERVICES + 1)):
            return int(value)
    return None


def _weights(path: Path, document: Record) -> Weights | None:
    named = document.get("weights")
    if named is None:
        return None
    try:
        return Weights.scaled(Weights(**named))
    except (TypeError, InputError):
        raise InputError(
            f"{path}: weights is {named!r}. Give a number from 0 for each objective, by its name, "
            "and at least one above 0."
        ) from None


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


def _plans(
    path: Path, document: Record, read: Callable[[Any], AnyPlan]
) -> tuple[list[SavedPlan], bool]:
    """One for each period of a day, or else those to choose from; and whether it is a day."""
    plans = []
    for key, name in (("periods", "name"), ("patterns", "period")):  # a day's, and a timetable's
        for number, entry in enumerate(_field(document, key, list) or [], start=1):
            record = _field(entry, "plan", dict)
            with located(f"{path}, period {number}: "):
                plans.append(SavedPlan(read(record), _field(entry, name, str), record))
    if plans:
        return plans, "periods" in document or len(plans) > 1
    for number, record in enumerate(_field(document, "plans", list) or [], start=1):
        with located(f"{path}, plan {number}: "):
            plans.append(SavedPlan(read(record), _about(document, "period"), record))
    return plans, False


def _format_1_result(path: Path, document: Record) -> SavedResult:
    """The paper's model: plans to choose from, or one for each period of a day."""
    plans, is_day = _plans(path, document, _format_1_plan)
    advised = _advised(path, document, _format_1_plan)
    source = _about(document, "source") or ""
    return SavedResult(path, plans, "paper", source, is_day, advised=advised)


def _advised(path: Path, document: Record, read: Callable[[Any], AnyPlan]) -> SavedPlan | None:
    """Only a ladder must have one. That of `evaluate` is not the plan that it was about."""
    record = document.get("recommended")
    if document.get("command") != "evaluate":
        try:
            with located(f"{path}, recommended: "):
                return SavedPlan(read(record), _about(document, "period"), record or {})
        except InputError:
            if document.get("command") == "improve":
                raise
    return None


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
    known: dict[str, Service] = {}
    read = partial(_format_2_plan, document=document, known=known)
    plans, is_day = _plans(path, document, read)
    source = _about(document, "source") or ""
    is_ladder = document.get("command") == "improve"
    advised = _advised(path, document, read)
    return SavedResult(path, plans, "network", source, is_day, is_ladder, advised)


def _format_2_plan(record: Any, document: Record, known: dict[str, Service]) -> tuple[Service, ...]:
    """A front has each service many times over, so those that are `known` are not read again."""
    _require_fields(record, "the plan", ("services",))
    entries = record["services"]
    if not isinstance(entries, list) or not entries:
        raise InputError(f"services is {entries!r}, and no list of services. {_REMEDY}")
    services = []
    for number, entry in enumerate(entries, start=1):
        key = repr([_field(entry, name, object) for name in (*_SERVICE_FIELDS, "skips")])
        if key not in known:
            with located(f"service {number}: "):
                known[key] = _format_2_service(entry, document)
        services.append(known[key])
    return tuple(services)


def _format_2_service(entry: Any, document: Record) -> Service:
    _require_fields(entry, "the service", _SERVICE_FIELDS)
    name = entry["name"]
    if not isinstance(name, str):
        raise InputError(f"name is {name!r}. Give the service's name, as it stands under routes.")
    stations = _field(document.get("routes"), name, list)
    if not stations or not all(isinstance(station, str) for station in stations):
        raise InputError(f"routes has no list of station names for {name!r}. {_REMEDY}")
    line = _field(document.get("route_lines"), name, object)
    if not isinstance(line, str | None):
        raise InputError(f"route_lines has {line!r} for {name!r}. Give a line's name, or null.")
    skips = entry.get("skips") or []
    if not isinstance(skips, list) or not all(isinstance(station, str) for station in skips):
        raise InputError(f"skips is {skips!r}. Give a list of station names.")
    sizes = _whole(entry["frequency"]), _whole(entry["cars"])
    return Service(name, *sizes, stations, line, skips=skips)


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
