"""How much of a reference front a search found."""

from collections.abc import Sequence

import moocore
import numpy as np

from throughrun_moo.domain.types import Floats
from throughrun_moo.study.searching.proof import count_found

_REFERENCE_POINT = 1.1


def share_found(found: Floats, true: Floats) -> float:
    """The share of the true front's plans whose objectives are among those found."""
    return count_found(found, true) / len(true)


def merged(fronts: Sequence[Floats]) -> Floats:
    """The points that no point of any front dominates."""
    return moocore.filter_dominated(np.vstack(fronts))


def volume_shares(fronts: Sequence[Floats], reference: Floats) -> list[float]:
    """Each front's hypervolume over the reference front's, with objectives scaled to that."""
    least = reference.min(axis=0)
    spans = np.ptp(reference, axis=0)
    spans[spans == 0] = 1

    def volume(points: Floats) -> float:
        if not len(points):
            return 0
        scaled = (moocore.filter_dominated(points) - least) / spans
        return moocore.hypervolume(scaled, ref=[_REFERENCE_POINT] * len(spans))

    whole = volume(reference)
    return [volume(front) / whole for front in fronts]
