"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from tests.cases import ROOT
from tests.inputs.gtfs.feeds import Feed
from tests.inputs.samples import dated, text
from throughrun_moo.inputs.scenario.schema import ScenarioKeys

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text(encoding="utf-8"), re.S)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "commands.md",
        "day.md",
        "improve.md",
        "rules.md",
        "timetable.md",
        "networks.md",
        "verdict.md",
        "which-model.md",
        "worth.md",
    ],
)
def test_commands_on_bundled_data_run(run, page):
    run_commands(run, page)


def test_the_comparison_prints_what_its_page_says(run):
    Path("works.toml").write_text(blocks("compare.md", "toml")[0])
    _, first, _ = run_commands(run, "compare.md")
    assert " ".join(blocks("compare.md", "text")[0].split()) in first.words


def test_the_express_prints_what_its_page_says(run):
    printed, plan = blocks("expresses.md", "text")
    first, _ = run_commands(run, "expresses.md")
    assert " ".join(printed.split()) in first.words
    Path("own.csv").write_text(plan)
    assert run("evaluate", "demo-express", "--services", "own.csv", "--json").json["plans"]


def test_the_commands_for_many_days_run(run, example):
    rows = dated([f"2025-08-{day}" for day in range(11, 15)], hours=(8, 9))
    example.write("long.csv", text(rows)).demand("long.csv", "where = { Date = 2025-08-13 }")
    example.edit("scenario.toml", "car_capacity = 240", "car_capacity = 900").append("[hourly]")
    example.path.rename("study")
    run_commands(run, "many-days.md")


def run_commands(run, page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    commands = [line for line in lines if line.startswith("throughrun-moo")]
    assert commands
    outcomes = []
    for command in commands:
        words, _, target = command.partition(" > ")
        done = run(*shlex.split(words, comments=True)[1:])
        assert done.status == 0, command
        if target:
            Path(target).write_text(done.out, encoding="utf-8")
        outcomes.append(done)
    return outcomes


def test_the_first_study_runs_from_a_feed_and_an_export(run):
    feed = Feed().line("RED", "ABCDE").line("BLUE", "GFCHI").line("GREEN", "EP")
    feed.stop("A", stop_code="MYP").stop("G", stop_name="Raidurg")
    shutil.make_archive("feed", "zip", feed.write())
    commands = "".join(blocks("first-study.md", "sh")).splitlines()
    init, *others = (shlex.split(command)[1:] for command in commands)
    assert run(*init).status == 0
    Path("study/fares.csv").write_text(blocks("first-study.md", "text")[0])
    toml = Path("study/scenario.toml")
    demand = blocks("first-study.md", "toml")[0]
    toml.write_text(re.sub(r"(?s)\[demand\].*?\n\n", demand, toml.read_text()))
    for command in others:
        budget = ["--evaluations", 300] * (command[0] in ("weighted", "pareto"))
        assert run(*command, *budget).status == 0, command
    assert run("check", "study", "--json").json["trips"]["kept"] == 412
    assert Path("reports/study-pareto.html").is_file()


def test_the_python_examples_run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks("python.md", "python")), {})
    assert "proven optimal" in capsys.readouterr().out


def test_the_toml_examples_are_valid():
    examples = [tomllib.loads(block) for page in PAGES for block in blocks(page, "toml")]
    assert len(examples) > 5
    for example in examples:
        ScenarioKeys.model_validate({"stations": "stations.csv"} | example)


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(
        r"\]\(([^)#]*)#?([^)]*)\)", PAGES[page].read_text(encoding="utf-8")
    ):
        target = PAGES[page].parent / file if file else PAGES[page]
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
