"""The scenario keys that say how to read a file, and settings as a message suggests them."""

import datetime as dt
import json
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator
from pydantic_core import PydanticCustomError


def file_table(value: object) -> object:
    """A file's name alone stands for a table of keys that gives only the file."""
    return {"file": value} if isinstance(value, str) else value


def as_list(value: object) -> object:
    """One value stands for a list of one."""
    return value if isinstance(value, list) else [value]


def as_text(value: object) -> object:
    """A number, date or time stands for its text."""
    plain = isinstance(value, int | float | dt.date | dt.time)
    return str(value) if plain else value


def _column_name(value: object) -> int | str:
    if type(value) is int:
        return value
    if isinstance(name := as_text(value), str):
        return name
    raise PydanticCustomError("column_name", "a heading or a column's number")


Text = Annotated[str, BeforeValidator(as_text)]
"""Text that TOML may have read as a number, a date or a time."""
Texts = Annotated[list[Text], BeforeValidator(as_list), Field(min_length=1)]
"""One text or several."""
ColumnName = Annotated[int | str, PlainValidator(_column_name)]
"""A heading, or a column's number counted from 1."""
ColumnNames = Annotated[list[ColumnName], BeforeValidator(as_list), Field(min_length=1)]


class Keys(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False)

    def given(self) -> dict[str, Any]:
        """The keys that the file sets."""
        return {key: value for key, value in self if key in self.model_fields_set}


class FileKeys(Keys):
    file: str = ""
    """Its path, from the scenario file's folder."""
    sheet: Text | None = None
    """The sheet of a workbook, or the matrix of an OMX file."""
    encoding: str | None = None
    """Such as `"gbk"`. By default it is detected."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, `"."` or `","`. By default it is detected."""
    columns: dict[str, ColumnNames] = {}
    """The heading or number of each column that is not recognised: `{ origin = "O_STN" }`."""

    def denies(self, role: str) -> bool:
        """Whether an empty name says that no column has this role."""
        return self.columns.get(role) == [""]


def setting(key: str, value: object) -> str:
    """One line of TOML, such as `demand.where = { Hour = "8" }`."""
    return f"{key} = {toml_value(value)}"


def toml_value(value: object) -> str:
    """On one line."""
    if isinstance(value, Mapping):
        pairs = (setting(_toml_key(key), _unlisted(one)) for key, one in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else toml_value(key)


def _unlisted(value: object) -> object:
    return value[0] if isinstance(value, list) and len(value) == 1 else value
