"""What a GTFS feed must say about who runs the trains, and when."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


@dataclass(frozen=True)
class Publisher:
    """A scenario's [gtfs] table. Only an export needs it, and the export checks it."""

    agency_name: str = ""
    agency_url: str = ""
    timezone: str = ""
    start_date: dt.date | None = None
    end_date: dt.date | None = None
    days: Sequence[str] = WEEK[:5]
    language: str = ""
