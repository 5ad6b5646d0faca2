"""Pages that work offline: their renderer, their views, and the data for their scripts."""
