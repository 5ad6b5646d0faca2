"""The colours that a line may be given."""

import re

from throughrun_moo.domain.errors import InputError, listing

NAMED_COLOURS = {
    "red": "#d62839",
    "orange": "#f58220",
    "yellow": "#e8c400",
    "gold": "#c9a227",
    "green": "#2e9e49",
    "aqua": "#35c4d7",
    "blue": "#1f77d0",
    "purple": "#7b3fa0",
    "violet": "#9a6fe0",
    "magenta": "#c2258f",
    "pink": "#f08cb4",
    "brown": "#7a4a21",
    "grey": "#7b8594",
    "gray": "#7b8594",
    "silver": "#b4bcc6",
    "black": "#111111",
}


def colour_code(colour: object) -> str:
    """A colour as `#rrggbb`, from its name or from three or six hexadecimal digits."""
    text = colour.strip().casefold() if isinstance(colour, str) else ""
    if text in NAMED_COLOURS:
        return NAMED_COLOURS[text]
    digits = text.removeprefix("#")
    if not re.fullmatch("[0-9a-f]{3}|[0-9a-f]{6}", digits):
        raise InputError(
            f'colour is {colour!r}. Give a code such as "#0072b2", or one of '
            f"{listing(NAMED_COLOURS, len(NAMED_COLOURS))}."
        )
    return "#" + (digits if len(digits) == 6 else "".join(2 * digit for digit in digits))
