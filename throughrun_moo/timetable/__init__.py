"""A plan, turned into departures and train workings."""
