"""How a page holds its data."""

import base64

import numpy as np
import pytest

from tests import browser
from throughrun_moo.reports.blocks import Report, View
from throughrun_moo.reports.html.packing import packed, stepped_table
from throughrun_moo.reports.html.page import page_html

GZIP_TIME = slice(4, 8)


def bare_page(data):
    view = View("plan.html", {"is_front": False}, data=lambda: data)
    return page_html(Report(title="", blocks=[view]))


def test_packed_data_holds_no_time():
    assert base64.b64decode(packed({"a": 1}))[GZIP_TIME] == bytes(4)


@pytest.mark.parametrize(("size", "share"), [(100, 1e-12), (3_000_000, 1e-3)])
def test_loads_are_as_fine_as_their_number_allows(size, share):
    loads = np.random.default_rng(1).uniform(-50, 900, size)
    stepped, zeros = stepped_table([loads, np.zeros(3)], size + 3)
    restored = np.cumsum(stepped["differences"]) * stepped["step"]
    assert np.abs(restored - loads).max() <= share * loads.max()
    assert zeros["differences"].tolist() == [0, 0, 0]


def test_the_browser_reads_back_what_was_packed(visit):
    values = ["</script><!-- 北京", 0.1 + 0.2, -1e-300, 2**53 - 1, None, True]
    values += [{"long": list(range(1_001)), "empty": {}}] + [0] * 1_000
    assert visit(bare_page({"values": values})).evaluate("DATA.values") == values


def test_a_page_says_so_if_its_data_cannot_be_read(chromium, tmp_path):
    payload = packed({"figures": {}})
    path = tmp_path / "damaged.html"
    path.write_text(bare_page({}).replace(payload, payload[:24]), encoding="utf-8")
    page, _ = browser.open_page(chromium, path)
    assert "cannot be drawn" in page.inner_text("header")
    page.close()
