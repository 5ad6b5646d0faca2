"""A text file's encoding: by its mark, by the names that it may hold, or by its spelling."""

import codecs
import re
import unicodedata
from dataclasses import dataclass

from throughrun_moo.domain.errors import InputError
from throughrun_moo.domain.names import name_key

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
_WESTERN = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßé",  # German
    "áéíñóúüàèçïò",  # Spanish and Catalan
    "áâãàçéêíóôõúü",  # Portuguese
    "àèéìòù",  # Italian
    "åäöæøéü",  # the Nordic languages
)
_CENTRAL = (
    "ąćęłńóśźż",  # Polish
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "áéíóöőúüű",  # Hungarian
    "ăâîşţ",  # Romanian
    "čćđšž",  # Croatian and Slovene
)
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859_2": _CENTRAL,
    "cp852": _CENTRAL,
}
_PUNCTUATION = "\xa0–—‘’“”„…·°ºª€"
_BESIDE_LATIN = re.compile(r"[A-Za-z][^\x00-\x7f]{1,2}[A-Za-z]|[^\x00-\x7f][A-Za-z]")
_NOT_WESTERN = re.compile(r"[ìù]\w|õ(?!e)|(?<!o)û(?![lrt])")
"""Where ě, ů, ő and ű stand, when they are read as western letters."""
_PLAIN_SYLLABLE = re.compile(r"HANGUL SYLLABLE (?!GG|DD|BB|JJ).?[AEIOUWY]+(G|N|L|M|B|NG)?")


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
    return Encoding(best) if hits[best] else Encoding(_likeliest(foreign, texts), guessed=True)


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


codecs.register_error(KEEP_STRAY_BYTES, _keep_stray_bytes)


def _words(text: str) -> set[str]:
    keys = (name_key(cell) for cell in re.split(r'[,;\t|"\n]', text) if not cell.isascii())
    return {key for key in keys if key and not key.isascii()}


def _likeliest(content: bytes, texts: dict[str, str]) -> str:
    """The legacy code page that a text is likeliest in, where no known name settles it.

    A station list is too short for statistics alone, so spelling is tried first.

    Args:
        content: The lines of a file that are not plain ASCII.
        texts: Those lines in each encoding that can decode them.
    """
    if _is_korean(texts.get("cp949", "")):
        return "cp949"
    if _is_simplified_chinese(content):
        return "gb18030"
    western = texts.get("cp1252", "")
    words = [word for word in re.split(r"[\x00-@]+", western) if not word.isascii()]
    each_western = all(_has_letters_of(word, _WESTERN) for word in words)
    if each_western and _BESIDE_LATIN.search(western) and not _NOT_WESTERN.search(western):
        return "cp1252"  # the names may come from several languages
    for name, alphabets in _ALPHABETS.items():
        if _is_spelt_in(texts.get(name, ""), alphabets):
            return name
    if _BESIDE_LATIN.search(western) and not re.search(r"[^\x00-\x7f]{3}", western):
        return "cp1252"
    from charset_normalizer import from_bytes

    match = from_bytes(content, cp_isolation=list(texts)).best()
    return match.encoding if match else next(iter(texts))


def _is_korean(text: str) -> bool:
    """Chinese decodes as Korean too, but into rare syllables and Chinese characters."""
    letters = {letter for letter in text if letter.isalpha() and not letter.isascii()}
    if not all(len(letter.encode("euc_kr", "ignore")) == 2 for letter in letters):
        return False
    plain = [letter for letter in letters if _PLAIN_SYLLABLE.fullmatch(unicodedata.name(letter))]
    return len(plain) >= max(2, 0.85 * len(letters))


def _is_simplified_chinese(content: bytes) -> bool:
    try:
        content.decode("gb2312")
    except UnicodeError:
        return False
    return True


def _is_spelt_in(text: str, alphabets: tuple[str, ...]) -> bool:
    return bool(_BESIDE_LATIN.search(text)) and _has_letters_of(text, alphabets)


def _has_letters_of(text: str, alphabets: tuple[str, ...]) -> bool:
    """Whether one language has all the accented letters of a text."""
    marks = {mark for mark in text.lower() if not mark.isascii() and mark not in _PUNCTUATION}
    return any(marks <= set(alphabet) for alphabet in alphabets)
