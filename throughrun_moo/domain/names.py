"""When two spellings name the same thing."""

import unicodedata


def name_key(name: str) -> str:
    """The name without the differences of case, spacing and character width."""
    folded = unicodedata.normalize("NFKC", name).casefold().replace("\u2019", "'")
    return "".join(c for c in folded if not c.isspace() and unicodedata.category(c) != "Cf")
