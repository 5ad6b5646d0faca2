"""The stations file, as lines. `reading` is the way in."""
