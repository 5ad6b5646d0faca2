"""From a feed to the draft of a scenario."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

from throughrun_moo.inputs.gtfs.drafts import ScenarioDraft
from throughrun_moo.inputs.gtfs.network import network_draft
from throughrun_moo.inputs.gtfs.pair import pair_draft
from throughrun_moo.inputs.gtfs.survey import Survey


def draft_from_gtfs(
    path: Path,
    routes: Sequence[str] = (),
    *,
    prefer_pair: bool = False,
    date: dt.date | None = None,
    start_s: int | None = None,
) -> ScenarioDraft:
    """The lines of a feed, and the trains that run on them.

    Args:
        path: The feed, as a zip file or a folder.
        routes: IDs or names, with `+` between those of one line. By default, every rail route.
        prefer_pair: Whether two plain lines that meet once are drafted for the paper's model.
        date: The baseline's day. By default, a usual weekday.
        start_s: When the baseline's hour starts. By default, it is the busiest.
    """
    survey = Survey(path, routes, date)
    pair = pair_draft(survey, start_s) if prefer_pair else None
    return pair or network_draft(survey, start_s)
