import shutil

import pytest

from tests.conftest import Folder
from tests.inputs.samples import text
from throughrun_moo import InputError, load_scenario
from throughrun_moo.inputs.scenario.file import bundled_folder


@pytest.fixture
def demo(tmp_path):
    """A copy of demo-network, without its baseline, so that lines can be added."""
    folder = Folder(shutil.copytree(bundled_folder() / "demo-network", tmp_path / "demo"))
    before, rest = folder.read("scenario.toml").split("[baseline]")
    return folder.write("scenario.toml", before + rest[rest.index("[extra]") :])


@pytest.fixture
def small(tmp_path):
    """Write a scenario whose lines are strings of one-letter stations, or lists, 2 km apart."""

    def write(lines, top="", demand="origin,destination,trips\na,b,60\n", keys=""):
        rows = [
            f"{line},{station},{2 * n},yes"
            for line, stations in lines.items()
            for n, station in enumerate(stations)
        ]
        toml = f'stations = "stations.csv"\n{top}\n[demand]\nfile = "od.csv"\n{keys}\n'
        folder = Folder(tmp_path).write("scenario.toml", toml).write("od.csv", demand)
        return folder.write("stations.csv", "\n".join(["line,station,km,turnback", *rows, ""]))

    return write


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
