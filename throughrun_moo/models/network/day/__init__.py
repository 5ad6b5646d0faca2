"""A network's day: one set of extra routes, and a plan on them for each period."""
