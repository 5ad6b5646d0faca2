"""The system's Chromium, without WebGL or a network."""

import os
import shutil

LAPTOP, PHONE = {"width": 1366, "height": 850}, {"width": 390, "height": 800}
_FLAGS = ["--disable-gpu", "--disable-webgl", "--disable-3d-apis", "--disable-quic"]


def program_path(variable, *names):
    return next(filter(None, map(shutil.which, (os.environ.get(variable, ""), *names))), None)


def chromium_path():
    return program_path("CHROMIUM", "chromium", "chromium-browser", "google-chrome")


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=_FLAGS)


class Tab:
    """A page, and its `faults`: errors, and requests for anything but the file that it shows.

    One that is used again starts sooner.
    """

    def __init__(self, browser, **options):
        self.page = page = browser.new_page(**options)
        self.faults = faults = []
        self._own = ()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda one: one.url.startswith(self._own) or faults.append(one.url))

    def open(self, path, viewport=LAPTOP):
        address = path.resolve().as_uri()
        self._own = (address, "data:", "blob:")
        self.faults.clear()
        self.page.set_viewport_size(viewport)
        self.page.emulate_media(media="null")
        go_to(self.page, address)
        return self.page


def open_page(browser, path, viewport=LAPTOP):
    """The page, and a list that collects its faults."""
    tab = Tab(browser)
    return tab.open(path, viewport), tab.faults


def go_to(page, address):
    page.goto("about:blank")  # or an address that differs only after the # would load nothing
    page.goto(address)
    wait_for_scripts(page)


def wait_for_scripts(page):
    """A page's scripts run once its data is decompressed, which may be after it has loaded."""
    page.wait_for_function("() => !document.body.hasAttribute('aria-busy')")


def unfold(page):
    """Open every fold but that of the demand map, which is slow to draw."""
    page.evaluate(
        """() => {
          for (const { dataset } of document.querySelectorAll("[data-fold]")) {
            chosenFolds.set(dataset.fold, dataset.fold !== "demand");
          }
          applyFolds();
          for (const more of document.querySelectorAll("main .more")) more.open = true;
          return new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
        }"""
    )
