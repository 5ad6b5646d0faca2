"""Scenario settings, written so that they can be pasted out of a message."""

import json
import re
from collections.abc import Mapping


def setting(key: str, value: object) -> str:
    """One line of TOML, such as `demand.where = { Hour = "8" }`."""
    return f"{key} = {toml_value(value)}"


def toml_value(value: object) -> str:
    """On one line."""
    if isinstance(value, Mapping):
        pairs = (setting(_key(key), _unlisted(one)) for key, one in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[\w-]+", key, re.ASCII) else toml_value(key)


def _unlisted(value: object) -> object:
    return value[0] if isinstance(value, list) and len(value) == 1 else value
