"""Works out a text file's encoding."""

import codecs
import re
from dataclasses import dataclass

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.names import name_key
from throughrun_moo.inputs.tables.code_pages import likeliest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"\x84\x31\x95\x33", "gb18030"),
)
_LEGACY = (
    *("gb18030", "cp1252", "cp950", "cp932", "cp949", "cp1250", "cp1251"),
    *("cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp850", "mac_roman"),
    *("iso8859_2", "cp852"),
)
_STRAY_BASE = 0x10FF00
_STRAY = re.compile("[\U0010ff00-\U0010ffff]")
KEEP_STRAY_BYTES = "throughrun_moo.keep_stray_bytes"
"""An error handler that keeps each undecodable byte, as a character of private use."""


@dataclass(frozen=True)
class Encoding:
    name: str
    guessed: bool = False
    """Nothing in the file or among the known names settles it."""


def detect(sample: bytes, stated: str | None = None, known: str = "") -> Encoding:
    """The encoding of a file's first bytes. `known` is text that holds names it may contain."""
    for mark, name in _MARKS:
        if sample.startswith(mark):
            return Encoding(name)
    if stated:
        try:
            b"a".decode(stated, "replace")
        except (LookupError, ValueError):
            raise InputError(
                f"the encoding {stated!r} is unknown. Give one such as 'utf-8', 'gbk' or 'cp1252'."
            ) from None
        return Encoding(stated)
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 16:
        return Encoding("utf-16-be" if even > odd else "utf-16-le")
    # A stray byte among many sound characters is a fault to report, and no other encoding.
    tried = re.sub(r"[\x00-\x7f]+", "", sample.decode("utf-8", "replace"))
    if decoded(sample, "utf-8") is not None or 5 * tried.count("\ufffd") < len(tried):
        return Encoding("utf-8")

    lines = dict.fromkeys(line for line in sample.splitlines() if not line.isascii())
    foreign = b"\n".join(list(lines)[:2000]) + b"\n"
    texts = {name: text for name in _LEGACY if (text := decoded(foreign, name)) is not None}
    wanted = name_key(known)
    # Sound names in UTF-8 may stand beside a column of something else.
    candidates = {"utf-8": foreign.decode("utf-8", "replace")} | texts
    hits = {name: sum(word in wanted for word in _words(text)) for name, text in candidates.items()}
    best = max(hits, key=hits.__getitem__)
    return Encoding(best) if hits[best] else Encoding(likeliest(foreign, texts), guessed=True)


def decoded(sample: bytes, encoding: str) -> str | None:
    """The text of bytes that may stop in mid-character, or None if they are not so encoded."""
    try:
        return codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeError:
        return None


def stray_bytes(text: str) -> bytes:
    """The undecodable bytes that `KEEP_STRAY_BYTES` has kept in a text."""
    return bytes(ord(mark) - _STRAY_BASE for mark in _STRAY.findall(text))


def _keep_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    stray = error.object[error.start : error.end]
    return "".join(chr(_STRAY_BASE + byte) for byte in stray), error.end


def _words(text: str) -> set[str]:
    keys = (name_key(cell) for cell in re.split(r'[,;\t|"\n]', text) if not cell.isascii())
    return {key for key in keys if key and not key.isascii()}


codecs.register_error(KEEP_STRAY_BYTES, _keep_stray_bytes)
