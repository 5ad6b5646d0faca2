"""The colours of lines and of extra services."""

import math
import re
from collections.abc import Iterable
from itertools import cycle

from throughrun_moo.domain.checks import MAX_EXTRA_SERVICES
from throughrun_moo.domain.track.lines import NAMED_COLOURS
from throughrun_moo.domain.track.network import Network

# The first two of the lines' and the first of the extras' differ in lightness too, for
# colour-blind readers and for print.
_LINES = (
    *("#44546f", "#56b4e9", "#009e73", "#8e6bbf", "#a6b84b"),
    *("#0060c0", "#9aa5b1", "#1d5c3a", "#7fd6c8", "#4b2a85"),
)
_EXTRAS = (
    *("#d55e00", "#c2258f", "#f0b400", "#7a4a21", "#f59cb8", "#a01020"),
    *("#111111", "#d9b38c", "#00b8c4", "#5b3fd1", "#7d8a00", "#9aa5b1"),
)
_ALIKE = 95  # the distance in red, green and blue below which two colours are confused
_LIGHTEST = 210  # the luma, of 255, above which a line is lost on white paper


def line_colours(network: Network) -> list[str]:
    """One for each line: its own, or else the one that it is the first to be named after.

    Where the colours run out, a line repeats that of one with which it shares no track.
    """
    named = [_colour_in(line.name) for line in network.lines]
    firsts = [colour if colour not in named[:n] else "" for n, colour in enumerate(named)]
    given = [_visible(line.colour) if line.colour else "" for line in network.lines]
    colours = [own or first for own, first in zip(given, firsts, strict=True)]
    spare = _unlike_first(_LINES, filter(None, colours))
    for number, sections in enumerate(network.line_sections):
        if not colours[number]:
            beside = {colours[n] for section in sections for n in network.section_lines[section]}
            free = [colour for colour in spare if colour not in beside]
            colours[number] = min(free or spare, key=colours.count)
    return colours


def extra_colours(network: Network) -> list[str]:
    """For a plan's first extra service, its second and so on."""
    return _unlike_first(_EXTRAS, line_colours(network))[:MAX_EXTRA_SERVICES]


def service_colours(network: Network, names: Iterable[str]) -> dict[str, str]:
    """The colour of each of some services, by name."""
    own = dict(zip((line.name for line in network.lines), line_colours(network), strict=True))
    extra = cycle(extra_colours(network))
    return {name: own.get(name) or next(extra) for name in dict.fromkeys(names)}


def text_colour(background: str) -> str:
    """Black or white, whichever reads better on a colour."""
    return "#000000" if _luma(background) > 255 / 2 else "#ffffff"


def _visible(colour: str) -> str:
    """The same, or a darker shade if it is too pale to see."""
    shade = _LIGHTEST / max(_luma(colour), _LIGHTEST)
    return "#" + bytes(round(channel * shade) for channel in bytes.fromhex(colour[1:])).hex()


def _luma(colour: str) -> float:
    red, green, blue = bytes.fromhex(colour[1:])
    return 0.299 * red + 0.587 * green + 0.114 * blue


def _colour_in(name: str) -> str:
    words = re.findall(r"[a-z]+", name.casefold())
    return next((NAMED_COLOURS[word] for word in words if word in NAMED_COLOURS), "")


def _unlike_first(colours: Iterable[str], taken: Iterable[str]) -> list[str]:
    """Those that could be mistaken for a colour already taken go last."""
    others = [bytes.fromhex(colour[1:]) for colour in taken]

    def is_alike(colour: str) -> bool:
        return any(math.dist(bytes.fromhex(colour[1:]), other) < _ALIKE for other in others)

    return sorted(colours, key=is_alike)
