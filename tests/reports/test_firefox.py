"""Each kind of page in the system's Firefox, which Playwright cannot drive.

So a script at the end of each page tries it, prints what it saw, and goes on to the next.
"""

import json
import os
import signal
import subprocess
import threading
from functools import partial
from itertools import islice

import pytest

from tests.browser import program_path
from tests.cases import FIXTURES
from throughrun_moo import load_scenario, make_timetable, solve_day, solve_pareto

_MOST_SECONDS = 90
_PREFERENCES = {
    "browser.dom.window.dump.enabled": True,
    "browser.aboutwelcome.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
}
_TRIAL = """<script>
const errors = [];
const count = (selector) => document.querySelectorAll(selector).length;
const pause = () => new Promise((done) => setTimeout(done, 20));
addEventListener("error", ({ message }) => errors.push(message));
addEventListener("unhandledrejection", ({ reason }) => errors.push(String(reason)));
addEventListener("load", async () => {
  const seen = {};
  try {
    while (document.body.hasAttribute("aria-busy")) await pause();
    for (const fold of document.querySelectorAll("[data-fold]:not([open]) > summary")) {
      fold.click();
      while (!chosenFolds.get(fold.parentElement.dataset.fold)) await pause();
    }
    seen.plots = count(".js-plotly-plot .trace");
    seen.names = count(".map .name");
    seen.boards = count(".board");
    document.querySelector("#take-away .primary")?.click();
    seen.briefs = count(".brief-sheet .map .fullest");
    if (seen.briefs) history.back();
    while (count(".brief-sheet")) await pause();
  } catch (error) {
    errors.push(String(error));
  }
  dump(`\\nSEEN ${JSON.stringify({ ...seen, errors })}\\n`);
  location = "NEXT";
});
</script></body>"""


@pytest.fixture
def firefox():
    path = program_path("FIREFOX", "firefox-esr", "firefox")
    if not path:
        outcome = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
        outcome("no Firefox on the PATH; install it, or name it in FIREFOX")
    return path


def tried(firefox, folder, pages):
    for number, html in enumerate(pages):
        before, _, after = html.rpartition("</body>")
        trial = _TRIAL.replace("NEXT", f"{number + 1}.html")
        (folder / f"{number}.html").write_text(before + trial + after, encoding="utf-8")
    settings = (
        f"user_pref({json.dumps(key)}, {json.dumps(on)});" for key, on in _PREFERENCES.items()
    )
    (folder / "user.js").write_text("\n".join(settings))
    command = [
        firefox,
        "--headless",
        "--offline",
        "--no-remote",
        "--profile",
        folder,
        (folder / "0.html").as_uri(),
    ]
    home = os.environ | {"HOME": str(folder)}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env=home, start_new_session=True
    ) as process:
        stop = partial(os.killpg, process.pid, signal.SIGKILL)
        watchdog = threading.Timer(_MOST_SECONDS, stop)
        watchdog.start()
        lines = (line.removeprefix("SEEN ") for line in process.stdout if line.startswith("SEEN "))
        seen = list(map(json.loads, islice(lines, len(pages))))
        watchdog.cancel()
        stop()
    return seen


def test_the_pages_work_in_firefox(firefox, tmp_path, brief_spacing):
    result = solve_pareto(load_scenario(FIXTURES / "crossing"), "exact")
    answers = (
        result,
        solve_day(load_scenario("beijing-day")),
        make_timetable(result.scenario, result),
    )
    front, day, timetable = tried(firefox, tmp_path, [answer.to_html() for answer in answers])
    for seen in (front, day):
        assert (seen["errors"], seen["briefs"]) == ([], 1)
        assert min(seen["plots"], seen["names"]) > 3
    assert timetable["errors"] == []
    assert min(timetable["plots"], timetable["boards"]) > 1
