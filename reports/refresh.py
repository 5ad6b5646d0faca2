"""Rewrite the reproduction and the screenshots in this folder. Run `make reports`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests import browser

HERE = Path(__file__).resolve().parent
SHOTS = {  # the command, the section of its page to show, and the height
    "front": (["pareto"], "#answer, #named, #explore", 2080),
    "plan": (["weighted"], "#detail", 1120),
    "network": (["weighted", "demo-network"], "#answer, #detail", 1450),
    "improve": (["improve", "demo-network"], "#ladder, #detail", 1500),
    "compare": (
        ["compare", "demo-network", "works.toml", "two-changes.json"],
        "#answer, #difference",
        1330,
    ),
    "day": (["day", "beijing-day"], "main > section:nth-of-type(2)", 1040),
    "timetable": (["timetable"], "main > section:nth-of-type(2)", 1210),
}


WORKS = 'extends = "demo-network"\nclosed = [["Central", "Courthouse"]]'


def run(*arguments: object, folder: str | None = None) -> bytes:
    command = [sys.executable, "-m", "throughrun_moo", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, cwd=folder).stdout


def main() -> None:
    run("reproduce", "--no-report", "--markdown", HERE / "reproduction.md")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        chromium, path = browser.launch(playwright), Path(folder, "page.html")
        ladder = run("improve", "demo-network", "--changes", 2, "--json", "--no-report")
        Path(folder, "two-changes.json").write_bytes(ladder)
        Path(folder, "works.toml").write_text(WORKS, encoding="utf-8")
        for name, (command, section, height) in SHOTS.items():
            run(*command, "--report", path, folder=folder)
            page, _ = browser.open_page(chromium, path, {"width": 1240, "height": height})
            if name == "day":
                page.get_by_text("Charts").click()
                page.wait_for_timeout(500)  # for the plots to take their width
            page.add_style_tag(content=f"section:not({section}) {{ display: none }}")
            page.screenshot(path=HERE / f"{name}.png")


if __name__ == "__main__":
    main()
