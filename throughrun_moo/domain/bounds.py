"""The largest inputs that are accepted, and the check of a number against its range."""

from numbers import Integral, Real

from throughrun_moo.domain.errors import Problems

MAX_LINES = 30
MAX_STATIONS = 600
MAX_STATIONS_PER_LINE = 150
"""In the paper's model."""
MAX_EXTRA_SERVICES = 8
MAX_FREQUENCY = 120
MAX_FORMATIONS = 8
MAX_CARS = 40
MAX_PERIODS = 96
MAX_TRIPS = 1e9
"""For one pair of stations."""
UNBOUNDED = 10**15
"""Where the only upper limit is that of the arithmetic."""


def check_number(
    problems: Problems, name: str, value: object, low: float, high: float, *, whole: bool = False
) -> None:
    """Add a problem unless `value` is a number from `low` to `high`."""
    kind = Integral if whole else Real
    if isinstance(value, kind) and not isinstance(value, bool) and low <= value <= high:  # type: ignore[operator]
        return
    noun = "a whole number" if whole else "a number"
    span = f"from {low:,.12g} to {high:,.12g}"
    if high == UNBOUNDED and not (isinstance(value, Real) and not value <= high):
        span = f"of at least {low:g}"
    problems.add(f"{name} is {value!r}. Give {noun} {span}.")
