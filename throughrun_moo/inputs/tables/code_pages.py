"""Which legacy code page a text is likeliest in, where no known name settles it.

A station list is too short for statistics alone, so spelling is tried first.
"""

import re
import unicodedata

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


def likeliest(content: bytes, texts: dict[str, str]) -> str:
    """The name of an encoding.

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
