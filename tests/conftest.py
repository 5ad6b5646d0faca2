import json
import os
import shutil
from typing import NamedTuple

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from tests import browser
from tests.cases import FIXTURES, REAL_DATA, write_raw_bengaluru
from tests.inputs.samples import DATES, dated, text
from throughrun_moo.cli.app import app

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def words(self):
        """Standard output, with the line wrapping undone."""
        assert self.status == 0, self.err
        return " ".join(self.out.split())


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the program in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments):
        done = CliRunner().invoke(app, [str(a) for a in arguments], catch_exceptions=False)
        return Outcome(done.exit_code, done.stdout, done.stderr)

    return invoke


class Folder:
    """A scenario's files, free to spoil."""

    def __init__(self, path):
        self.path, self.toml = path, path / "scenario.toml"

    def read(self, name):
        return (self.path / name).read_text(encoding="utf-8")

    def write(self, name, content, encoding="utf-8"):
        data = content.encode(encoding) if isinstance(content, str) else content
        (self.path / name).write_bytes(data)
        return self

    def edit(self, name, old, new):
        assert old in self.read(name)
        return self.write(name, self.read(name).replace(old, new))

    def append(self, text):
        return self.write("scenario.toml", f"{self.read('scenario.toml')}\n{text}\n")

    def demand(self, file, keys=""):
        return self.edit("scenario.toml", 'file = "od.csv"', f'file = "{file}"\n{keys}')

    def rename(self, old, new):
        quoted = '"' + new.replace('"', '""') + '"'
        return self.edit("stations.csv", old, quoted).edit("od.csv", old, quoted)


@pytest.fixture
def example(tmp_path):
    """A copy of the end-to-end example."""
    return Folder(shutil.copytree(FIXTURES / "end-to-end", tmp_path / "example"))


@pytest.fixture
def study(example):
    """Three dates of hours 8 and 9, which hold 1 to 6 times the example's trips."""
    example.edit("scenario.toml", "car_capacity = 240", "car_capacity = 700")
    example.write("long.csv", text(dated(DATES)))
    return example.demand("long.csv", "where = { Date = 2025-08-12 }").append("[hourly]")


@pytest.fixture
def brief_spacing(monkeypatch):
    """For tests that build many timetables, and do not mind how well the trains are spaced."""
    monkeypatch.setattr("throughrun_moo.timetable.spacing.spacer._ROUNDS", (1, 3))
    monkeypatch.setattr("throughrun_moo.timetable.spacing.spacer._FRESH_ROUNDS", (2,))


@pytest.fixture
def real_data():
    if not REAL_DATA.is_dir():
        pytest.skip("the public data sets are not beside this checkout")
    return REAL_DATA


@pytest.fixture
def raw_bengaluru(real_data, tmp_path):
    return lambda keys, tables="": write_raw_bengaluru(tmp_path, keys, tables)


@pytest.fixture(scope="session")
def chromium():
    if not browser.chromium_path():
        outcome = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        outcome("no Chromium on the PATH; install it, or name it in CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield browser.launch(playwright)


@pytest.fixture(scope="session")
def spare_tabs():
    """Those that no test has open, by whether they have a touch screen."""
    return {False: [], True: []}


@pytest.fixture
def visit(chromium, spare_tabs, tmp_path):
    """Open a page, given as text or a path. It must log no error, fetch nothing and fit.

    Its folds are opened, unless it is wanted `as_it_opens`.
    """
    opened = []

    def open_page(content, viewport=browser.LAPTOP, *, as_it_opens=False, touch=False):
        if isinstance(content, str):
            content, html = tmp_path / f"page-{len(opened)}.html", content
            content.write_text(html, encoding="utf-8")
        spare = spare_tabs[touch]
        tab = spare.pop() if spare else browser.Tab(chromium, has_touch=touch)
        opened.append((tab, spare))
        tab.page.set_default_timeout(15_000)
        page = tab.open(content, viewport)
        if not as_it_opens:
            browser.unfold(page)
        return page

    yield open_page
    for tab, spare in opened:
        overflow = tab.page.evaluate("document.documentElement.scrollWidth - innerWidth")
        assert (tab.faults, max(overflow, 0)) == ([], 0)
        spare.append(tab)
