"""A feed's trips as trains that a service could run: where they go, how far and how fast."""
