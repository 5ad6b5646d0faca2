"""Short names for types that every layer uses."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Points = NDArray[np.complex128]


Progress = Callable[[float], None]
"""Hears the share of a search that is done, from 0 to 1."""
