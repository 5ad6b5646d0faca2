import pytest

from tests.inputs.samples import text
from throughrun_moo import InputError, load_scenario


@pytest.fixture
def read(example):
    original = example.read("scenario.toml")

    def load(content, keys="", encoding="utf-8"):
        content = text(content) if isinstance(content, list) else content
        example.write("scenario.toml", original).write("demand", content, encoding)
        return load_scenario(example.demand("demand", keys).toml)

    return load


@pytest.fixture
def refusal(read):
    def message(*arguments):
        with pytest.raises(InputError) as raised:
            read(*arguments)
        return str(raised.value)

    return message


@pytest.fixture
def paste(example):
    """Load the scenario that was last read or refused, with more lines at the end of its file."""

    def load(lines):
        before = example.read("scenario.toml")
        try:
            return load_scenario(example.append(lines).toml)
        finally:
            example.write("scenario.toml", before)

    return load
