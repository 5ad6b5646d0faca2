"""Rewrite the parts of the reference that come from the code. Run `make docs`.

A part stands between `<!-- generated: NAME -->` and `<!-- end -->`.
"""

import ast
import dataclasses
import inspect
import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from typer.main import get_command

import throughrun_moo
from throughrun_moo import Costs, Crowding, Extra, Link, Operation, Overrides
from throughrun_moo.cli.app import app
from throughrun_moo.domain import checks, operation
from throughrun_moo.domain.model_rule import NETWORK_KEYS
from throughrun_moo.domain.objectives import OBJECTIVES
from throughrun_moo.inputs.demand.long.tally import MAX_ACROSS_VALUES
from throughrun_moo.inputs.demand.station_index import MAX_GATEWAY_ROWS
from throughrun_moo.inputs.scenario.schema import ThroughKeys, keys_at
from throughrun_moo.inputs.services.rows import MAX_SERVICE_ROWS
from throughrun_moo.inputs.tables.files import MAX_LOADED_BYTES, MAX_STREAMED_BYTES
from throughrun_moo.inputs.tables.keys import FileKeys, Keys, toml_value
from throughrun_moo.inputs.tables.table import MAX_LOADED_CELLS
from throughrun_moo.reports.export.files import write_atomically

PAGES = sorted(Path(__file__).with_name("reference").glob("*.md"))
COMMANDS = get_command(app).commands
_PART = re.compile(r"(<!-- generated: (.+?) -->\n).*?(<!-- end -->)", re.S)
_CLASSES_OF_TABLE = {  # whose arguments describe the table's keys, and hold their defaults
    "operation": [Operation],
    "lines": [Overrides],
    "extra": [Extra, Overrides],
    "links": [Link],
    "crowding": [Crowding],
    "costs": [Costs],
}


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """In Markdown, without the columns that are empty."""
    cells = [[str(cell).replace("|", r"\|") for cell in row] for row in rows]
    used = [number for number in range(len(headings)) if any(row[number] for row in cells)]
    lines = [" | ".join(row[number] for number in used) for row in (headings, *cells)]
    rule = "|---" * len(used) + "|"
    return "\n".join([f"| {lines[0]} |", rule, *(f"| {line} |" for line in lines[1:])])


def commands() -> str:
    """Each command's use and example, under its task."""
    tasks: dict[str, list[str]] = {}
    for name, command in COMMANDS.items():
        arguments = [
            (one.metavar if one.required else f"[{one.metavar}]") + "..." * (one.nargs < 0)
            for one in command.params
            if one.param_type_name == "argument"
        ]
        example = "\n".join(command.epilog.split("\n\n")[1:])
        text = f"**`{' '.join([name, *arguments])}`**: {command.help}\n\n```sh\n{example}\n```"
        tasks.setdefault(command.rich_help_panel, []).append(text)
    return "\n\n".join(f"### {task}\n\n" + "\n\n".join(texts) for task, texts in tasks.items())


def options() -> str:
    """Every option once, under its heading in `--help`, with the commands that take it."""
    panels: dict[str, dict[tuple[str, str], list[str]]] = {}
    for name, command in COMMANDS.items():
        for option in (one for one in command.params if one.param_type_name == "option"):
            use = " ".join([option.opts[0], *[option.metavar] * (not option.is_flag)])
            text = option.help.removesuffix(" Give - for standard output.")
            text = re.sub(r"--[\w-]+", r"`\g<0>`", text)
            if option.default and "Default" not in text:
                text += f" Default: {option.default}."
            rows = panels.setdefault(option.rich_help_panel or "General", {})
            rows.setdefault((f"`{use}`", text), []).append(name)
    parts = []
    for panel, rows in sorted(panels.items(), key=lambda one: (one[0] != "General", one[0])):
        listed = [(*row, _some_commands(names)) for row, names in sorted(rows.items())]
        parts.append(f"### {panel}\n\n{table(['Option', 'Meaning', 'Commands'], listed)}")
    return "\n\n".join(parts)


def _some_commands(names: Sequence[str]) -> str:
    others = [name for name in COMMANDS if name not in names]
    return f"all but {', '.join(others)}" if len(others) < 4 else ", ".join(names)


def keys(name: str = "top") -> str:
    """Those of one table of a scenario file, less those that it shares with `file` or [through]."""
    model = {"top": keys_at([]), "file": FileKeys}.get(name) or keys_at([name])
    classes = _CLASSES_OF_TABLE.get(name, [])
    texts, defaults = {}, {key: field.default for key, field in model.model_fields.items()}
    for kind in reversed(classes):
        texts |= _docstring(kind)[1]
        fields = (one for one in dataclasses.fields(kind) if one.default is not None)
        defaults |= {one.name: one.default for one in fields}
    if name == "weights":
        texts = {one.weight: one.name + f" ({one.symbol})" * bool(one.symbol) for one in OBJECTIVES}
        defaults = {one.weight: one.usual_weight for one in OBJECTIVES}
    texts |= _attribute_docstrings(model)
    place = "lines" if name == "extra" else name
    marked = {one.name for one in NETWORK_KEYS if one.table == place and one.only_at is None}
    elsewhere = {"file": {}, "extra": ThroughKeys.model_fields}.get(name, FileKeys.model_fields)
    rows = []
    for key in model.model_fields:
        has_own_table = name == "top" and keys_at([key]) and key not in texts
        if not (has_own_table or key in elsewhere):
            span = _span(key) if name in ("operation", "crowding") else ""
            rows.append(
                [f"`{key}`" + " †" * (key in marked), _toml(defaults[key]), span, texts[key]]
            )
    return table(["Key", "Default", "Range", "Meaning"], rows)


def _span(key: str) -> str:
    if key not in operation._RANGES:
        return ""
    low, high, _ = operation._RANGES[key]
    return f"{low:,} to {high:,}"


def _toml(default: object) -> str:
    value = list(default) if isinstance(default, tuple) else default
    is_shown = isinstance(value, int | float | str | list) and value not in ("", [])
    return f"`{toml_value(value)}`" if is_shown else ""


def _attribute_docstrings(model: type[Keys]) -> dict[str, str]:
    texts = {}
    for kind in model.__mro__:
        if issubclass(kind, Keys) and kind.__name__ != "WeightKeys":  # which has no source
            body = ast.parse(inspect.getsource(kind)).body[0].body
            for field, after in pairwise(body):
                if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr):
                    texts[field.target.id] = after.value.value
    return texts


def _docstring(value: Any) -> tuple[str, dict[str, str], dict[str, str]]:
    """Its opening, its arguments, and the errors that it raises."""
    opening, *sections = re.split(r"\n\n(Args|Raises):\n", inspect.getdoc(value))
    entries = {"Args": {}, "Raises": {}}
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        found = re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", body, re.M)
        entries[title] = {name: " ".join(text.split()) for name, text in found}
    return opening, entries["Args"], entries["Raises"]


def size_limits() -> str:
    """The largest inputs."""
    limits = {
        "Lines": checks.MAX_LINES,
        "Stations in all": checks.MAX_STATIONS,
        "Stations on a line, in the paper's model": checks.MAX_STATIONS_PER_LINE,
        "Extra services in a search": checks.MAX_EXTRA_SERVICES,
        "Changes for `improve`": checks.MAX_CHANGES,
        "Options for `compare`": checks.MAX_OPTIONS,
        "Train lengths": checks.MAX_FORMATIONS,
        "Cars in a train": checks.MAX_CARS,
        "Periods": checks.MAX_PERIODS,
        "Values for `--across`": MAX_ACROSS_VALUES,
        "Trips for one pair of stations": checks.MAX_TRIPS,
        "For a timetable, the stops of all services times the stations": checks.MAX_TIMETABLE_SIZE,
        "Rows of a services table": MAX_SERVICE_ROWS,
        "Rows of gateways": MAX_GATEWAY_ROWS,
        "Cells of a matrix, or of a list of stations, gateways or services": MAX_LOADED_CELLS,
        "A workbook, in MiB": MAX_LOADED_BYTES / 2**20,
        "A long table, a table of a feed or a saved result, in GiB unpacked": (
            MAX_STREAMED_BYTES / 2**30
        ),
    }
    return table(["What", "At most"], [(what, f"{most:,.0f}") for what, most in limits.items()])


def python_names() -> str:
    """Each exported name, with its docstring. The functions come first."""
    values = [getattr(throughrun_moo, name) for name in throughrun_moo.__all__]
    parts = []
    for value in sorted(values, key=inspect.isclass):
        opening, arguments, errors = _docstring(value)
        parts.append(f"### `{value.__name__}`")
        if arguments or value is throughrun_moo.Plan:
            parts.append(f"```signature\n{_signature(value)}\n```")
        parts.append(opening)
        if arguments:
            rows = [(f"`{name}`", text) for name, text in arguments.items()]
            parts.append(table(["Argument", "Meaning"], rows))
        parts += [f"Raises `{name}`: {text}" for name, text in errors.items()]
    return "\n\n".join(parts)


def _signature(value: Any) -> str:
    signature = inspect.signature(value)
    bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    return textwrap.fill(
        value.__name__ + text.replace("<factory>", "..."), 96, subsequent_indent="    "
    )


_WRITERS = {one.__name__: one for one in (commands, options, keys, size_limits, python_names)}


def regenerated(page: Path) -> str:
    """A page's text, with each generated part as the code gives it now."""

    def fill(part: re.Match[str]) -> str:
        writer, *arguments = part[2].split()
        return f"{part[1]}\n{_WRITERS[writer](*arguments)}\n\n{part[3]}"

    return _PART.sub(fill, page.read_text(encoding="utf-8"))


if __name__ == "__main__":
    for page in PAGES:
        write_atomically(page, regenerated(page))
