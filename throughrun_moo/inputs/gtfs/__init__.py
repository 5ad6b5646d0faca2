"""A GTFS feed, read into the draft of a scenario."""
