"""A GTFS feed as the draft of a scenario. `drafting` is the way in."""
