"""A table of any form, as trips per hour. `reading` is the way in."""
