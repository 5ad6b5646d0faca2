"""The manual's examples run as they are written, and its links and names lead somewhere."""

import re
import tomllib

import pytest

from docs.generate import COMMANDS
from tests.cases import ROOT
from tests.docs.pages import PAGES, TUTORIAL, blocks, follow, prose
from throughrun_moo.inputs.scenario.schema import ScenarioKeys

WITH_EXAMPLES = [page for page, text in PAGES.items() if re.search("```(sh|python)\n", text)]


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_a_page_can_be_followed_and_prints_what_it_shows(run, page):
    follow(PAGES[page], run)


@pytest.mark.parametrize(
    "page",
    [
        "```sh\nthroughrun-moo check nowhere\n```",
        "```sh\nmake nothing\n```",
        "```sh\nthroughrun-moo init new\n```\n\n```text\nWrote no file\n```",
    ],
    ids=["command", "target", "output"],
)
def test_a_wrong_page_cannot_be_followed(run, page):
    with pytest.raises(AssertionError):
        follow(page, run)


def test_the_tutorial_shows_its_fare_export_as_it_is():
    shown = next(block.text for block in blocks(PAGES[TUTORIAL]) if block.language == "csv")
    fares = (ROOT / "scenarios/tutorial/fares.csv").read_text(encoding="utf-8")
    assert fares.startswith(shown)


def test_the_references_scenarios_have_valid_keys():
    pages = [text for page, text in PAGES.items() if "/reference/" in page]
    examples = [one.text for text in pages for one in blocks(text) if one.language == "toml"]
    assert examples
    for example in examples:
        ScenarioKeys.model_validate({"stations": "stations.csv"} | tomllib.loads(example))


@pytest.mark.parametrize("page", PAGES)
def test_no_command_hides_in_a_sentence_and_every_option_exists(page):
    spans = re.findall("`([^`]+)`", prose(PAGES[page]))
    assert [span for span in spans if span.startswith("throughrun-moo ")] == []
    options = {name for one in COMMANDS.values() for option in one.params for name in option.opts}
    assert set(re.findall(r"--[a-z][\w-]*", " ".join(spans))) <= options | {"--help"}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose(PAGES[page])):
        target = (ROOT / page).parent / file if file else ROOT / page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", prose(target.read_text(encoding="utf-8")), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert [page for page in PAGES if f"]({page})" not in PAGES["README.md"]] == ["README.md"]


def test_the_design_names_files_that_exist():
    paths = re.findall(r"`([\w.-]+/[\w./-]+)`", PAGES["docs/internals/design.md"])
    assert paths
    folders = (ROOT, ROOT / "throughrun_moo")
    assert [path for path in paths if not any((one / path).exists() for one in folders)] == []
