"""The errors that a user can act on, and help with wording them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from functools import cached_property

_NAMES_OPTIONS = ContextVar("names_options", default=False)

_MOST_DIGITS = 15


class ThroughRunError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(ThroughRunError, ValueError):
    """Input that cannot be used. Each of `problems` names a place, a value and a remedy."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class NoFeasiblePlanError(ThroughRunError):
    """The input is sound, but nothing can run within its limits."""


class Problems:
    """Gathers problems, so that a user hears of all of them at once."""

    def __init__(self) -> None:
        self._found: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, problem: str) -> None:
        self._found[problem] = None

    @contextmanager
    def gather(self, prefix: str = "") -> Iterator[None]:
        """Keep the problems of an `InputError` raised in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.add(prefix + problem)

    def raise_any(self) -> None:
        if self._found:
            raise InputError(*self._found)


@contextmanager
def located(prefix: str) -> Iterator[None]:
    """Say where the problems raised in the block are."""
    try:
        yield
    except InputError as error:
        raise InputError(*(prefix + problem for problem in error.problems)) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest known word; or nothing.

    Codes that differ in a digit are no misspellings of each other, so none is offered for those.
    """
    if not any(map(str.isalpha, word)):
        return ""
    digits = re.findall(r"\d+", word)
    alike = (name for name in known if not digits or re.findall(r"\d+", name) in (digits, []))
    by_folded = {name.casefold(): name for name in alike}
    nearest = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.5)
    return f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""


def listing(values: Iterable[object], most: int = 12) -> str:
    """The values with commas between them, cut short where there are many."""
    shown = [repr(value) for value in values]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest or "none"


class RefusalError(NoFeasiblePlanError):
    """The verdict is known at once. The advice takes a moment, and waits until it is asked for."""

    def __init__(self, verdict: str, advise: Callable[[], str]) -> None:
        super().__init__(verdict)
        self.verdict = verdict
        self._advise = advise

    @cached_property
    def advice(self) -> str:
        """What would make a plan feasible."""
        return self._advise()

    def __str__(self) -> str:
        return f"{self.verdict}\n{self.advice}"

    def __reduce__(self) -> tuple[type[NoFeasiblePlanError], tuple[str]]:
        """Another process gets the words, and not the model behind them."""
        return NoFeasiblePlanError, (str(self),)


def option_for(key: str) -> str:
    """The option that sets this key for one run, such as `--max-trains`."""
    return "--cycle" if key == "cycle_min" else f"--{key.replace('_', '-')}"


def options_for(settings: Mapping[str, object]) -> list[tuple[str, object]]:
    """Each option that sets some keys, with its value. That of a list comes once for each item."""
    return [
        (option_for(key), item)
        for key, value in settings.items()
        for item in (value if isinstance(value, list | tuple) else [value])
    ]


def argument(name: str, value: object = None) -> str:
    """How an error names an argument: `extra=0` in Python, and `--extra 0` in a command.

    Args:
        name: The argument's name in Python.
        value: A value to show with it.
    """
    if value is None:
        return for_reader(command=option_for(name), python=f"`{name}`")
    return for_reader(command=f"{option_for(name)} {value}", python=f"`{name}={value!r}`")


def for_reader(*, command: str, python: str) -> str:
    """One of two wordings, where `argument` cannot make the one from the other."""
    return command if _NAMES_OPTIONS.get() else python


@contextmanager
def naming_options() -> Iterator[None]:
    """Within the block, `argument` names the options of the command line."""
    token = _NAMES_OPTIONS.set(True)
    try:
        yield
    finally:
        _NAMES_OPTIONS.reset(token)


def plural(count: int, noun: str) -> str:
    """A count and its noun. A count too long to read is rounded, as in `about 1.2e40 plans`."""
    if count >= 10**_MOST_DIGITS:
        return f"about {count:.1e} {noun}s".replace("e+", "e", 1)
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
