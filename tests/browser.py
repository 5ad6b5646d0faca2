"""The system's Chromium, without WebGL or a network."""

import os
import shutil

LAPTOP, PHONE = {"width": 1366, "height": 850}, {"width": 390, "height": 800}
_FLAGS = ["--disable-gpu", "--disable-webgl", "--disable-3d-apis", "--disable-quic"]


def chromium_path():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=_FLAGS)


def open_page(browser, path, viewport=LAPTOP):
    """The page, and a list that collects its errors and its requests for anything else."""
    page, faults, address = browser.new_page(viewport=viewport), [], path.resolve().as_uri()
    own = (address, "data:", "blob:")
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    go_to(page, address)
    return page, faults


def go_to(page, address):
    """A page's scripts run once its data is decompressed, which may be after it has loaded."""
    page.goto(address)
    page.wait_for_selector("body:not([aria-busy])", state="attached")
