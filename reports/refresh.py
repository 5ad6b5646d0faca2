"""Rewrite the reproduction and the screenshots in this folder. Run `make reports`."""

import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests import browser
from tests.docs.pages import PAGES, TUTORIAL, follow

HERE = Path(__file__).resolve().parent
FOLLOWED = (TUTORIAL, "docs/guides/compare.md")
"""Pages of the manual, whose files the commands below read."""
DIAGRAM = "main > section:nth-of-type(2)"
SHOTS = {  # the command, the sections of its page to show, and the height
    "front": ("pareto", "#answer, #named, #explore", 2080),
    "network": ("weighted demo-network", "#answer, #detail", 1450),
    "improve": ("improve demo-network --changes 2", "#detail", 820),
    "compare": ("compare demo-network two-changes.json works.toml", "#difference", 730),
    "timetable": ("timetable --result two-changes.json", DIAGRAM, 800),
    "tutorial-init": ("evaluate study --services study/today.csv", "#detail", 760),
    "tutorial-check": ("check study", "#counts", 730),
    "tutorial-improve": ("improve study", "#ladder, #detail", 1580),
    "tutorial-compare": ("compare study advice.csv more-blue.csv", "#difference", 690),
    "tutorial-timetable": ("timetable study --services advice.csv --start 08:00", DIAGRAM, 745),
}


def run(*arguments: object) -> tuple[int, str, str]:
    command = [sys.executable, "-m", "throughrun_moo", *map(str, arguments)]
    done = subprocess.run(command, check=True, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout, done.stderr


def main() -> None:
    run("reproduce", "--no-report", "--markdown", HERE / "reproduction.md")
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        sync_playwright() as playwright,
    ):
        for name in FOLLOWED:
            follow(PAGES[name], run)
        chromium, path = browser.launch(playwright), Path("page.html")
        for name, (command, sections, height) in SHOTS.items():
            run(*command.split(), "--report", path)
            page, _ = browser.open_page(chromium, path, {"width": 1240, "height": height})
            page.add_style_tag(content=f"section:not({sections}) {{ display: none }}")
            page.wait_for_timeout(1000)  # for the plots that came into view
            page.screenshot(path=HERE / f"{name}.png")


if __name__ == "__main__":
    main()
